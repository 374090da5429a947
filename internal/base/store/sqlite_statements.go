package store

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
)

// Parsing a statement costs SQLite more than running most of ours, so each connection keeps some prepared.
const (
	keptStatements  = 100
	keptQueryLength = 4 << 10
)

// The parts of the driver that must stay visible through the wrappers.
type (
	sqliteConn interface {
		driver.Conn
		driver.ConnBeginTx
		driver.ConnPrepareContext
		driver.Pinger
		driver.SessionResetter
		driver.Validator
	}
	sqliteStatement interface {
		driver.Stmt
		driver.StmtExecContext
		driver.StmtQueryContext
	}
	sqliteRows interface {
		driver.RowsColumnTypeDatabaseTypeName
		driver.RowsColumnTypeScanType
	}
)

type reusingConnector struct{ driver.Connector }

func (c reusingConnector) Connect(ctx context.Context) (driver.Conn, error) {
	conn, err := narrow[sqliteConn](c.Connector.Connect(ctx))
	if err != nil {
		return nil, err
	}
	return &reusingConn{sqliteConn: conn, idle: map[string]sqliteStatement{}}, nil
}

// reusingConn reuses prepared statements. It never interrupts one, as that would roll back the whole transaction,
// which other requests may share. database/sql still checks the context before each statement and between rows.
type reusingConn struct {
	sqliteConn
	// idle lacks a statement while its rows are read, so the same query can run inside that loop.
	idle map[string]sqliteStatement
	// lost is a failure after which SQLite may have rolled the transaction back by itself. Until the connection
	// returns to the pool, later statements fail with it, as each would otherwise be committed alone.
	lost error
}

func (c *reusingConn) note(err error) error {
	if mayRollBack(err) {
		c.lost = err
	}
	return err
}

func (c *reusingConn) ResetSession(ctx context.Context) error {
	c.lost = nil
	return c.sqliteConn.ResetSession(ctx)
}

func (c *reusingConn) ExecContext(_ context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	statement, err := c.take(query)
	if err != nil {
		return nil, err
	}
	defer c.keep(query, statement)
	result, err := statement.ExecContext(context.Background(), args)
	return result, c.note(err)
}

func (c *reusingConn) QueryContext(_ context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	statement, err := c.take(query)
	if err != nil {
		return nil, err
	}
	rows, err := narrow[sqliteRows](statement.QueryContext(context.Background(), args))
	if err != nil {
		c.keep(query, statement)
		return nil, c.note(err)
	}
	return &reusedRows{rows, func() { c.keep(query, statement) }}, nil
}

func (c *reusingConn) take(query string) (sqliteStatement, error) {
	if c.lost != nil {
		return nil, c.lost
	}
	if statement, found := c.idle[query]; found {
		delete(c.idle, query)
		return statement, nil
	}
	return narrow[sqliteStatement](c.PrepareContext(context.Background(), query))
}

func (c *reusingConn) keep(query string, statement sqliteStatement) {
	if _, twin := c.idle[query]; twin || len(query) > keptQueryLength {
		_ = statement.Close()
		return
	}
	for other, evicted := range c.idle { // at random: one in frequent use is soon back
		if len(c.idle) < keptStatements {
			break
		}
		delete(c.idle, other)
		_ = evicted.Close()
	}
	c.idle[query] = statement
}

func (c *reusingConn) Close() (err error) {
	for _, statement := range c.idle {
		err = errors.Join(err, statement.Close())
	}
	clear(c.idle)
	return errors.Join(err, c.sqliteConn.Close())
}

type reusedRows struct {
	sqliteRows
	release func()
}

func (r *reusedRows) Close() error {
	defer r.release()
	return r.sqliteRows.Close()
}

func narrow[T any](value any, err error) (T, error) {
	narrowed, ok := value.(T)
	if err == nil && !ok {
		err = fmt.Errorf("the SQLite driver's %T lacks a method", value)
	}
	return narrowed, err
}
