package store

import (
	"database/sql"
	"fmt"
	"reflect"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

// Table describes a table in terms that hold for every dialect and outlive its model.
// Backups carry it as JSON.
type Table struct {
	Name    string   `json:"name"`
	Columns []Column `json:"columns"`
}

// Column is one column of a Table.
type Column struct {
	Name string `json:"name"`
	Kind Kind   `json:"kind"`
	// Identity marks a number that the database counts up.
	Identity bool `json:"identity,omitempty"`
}

// Kind is the type of a column's values.
type Kind string

// kinds gives, for each kind, a new cell and a NULL. SQL Server refuses some NULLs that have no type.
var kinds = map[Kind]struct {
	cell func() any
	null any
}{
	"uuid":  {newCell[uuid.UUID], sql.NullString{}},
	"text":  {newCell[string], sql.NullString{}},
	"int":   {newCell[int64], sql.NullInt64{}},
	"bool":  {newCell[bool], sql.NullBool{}},
	"time":  {newCell[time.Time], sql.NullTime{}},
	"bytes": {newCell[[]byte], []byte(nil)},
}

var kindsOfFields = map[schema.DataType]Kind{
	schema.String: "text", schema.Int: "int", schema.Uint: "int",
	schema.Bool: "bool", schema.Time: "time", schema.Bytes: "bytes",
}

// Known reports whether this release can copy values of that kind.
func (k Kind) Known() bool { return kinds[k].cell != nil }

// Row holds one cell per column. A cell is a **T, so that database/sql and encoding/json both fill it, NULL included.
type Row []any

func newCell[T any]() any { return new(*T) }

// NewRow returns a row of NULLs.
func (t Table) NewRow() Row {
	row := make(Row, len(t.Columns))
	for i, column := range t.Columns {
		row[i] = kinds[column.Kind].cell()
	}
	return row
}

// normalise undoes what differs between drivers: the zone of a time, and whether no bytes are a nil slice.
func (r Row) normalise() {
	for _, cell := range r {
		if at, ok := cell.(**time.Time); ok && *at != nil {
			**at = (*at).UTC()
		}
		if bytes, ok := cell.(**[]byte); ok && *bytes != nil && **bytes == nil {
			**bytes = []byte{}
		}
	}
}

// Tables describes Models, in the same order.
func (db *DB) Tables() ([]Table, error) {
	var tables []Table
	for _, model := range Models() {
		statement := gorm.Statement{DB: db.reader}
		if err := statement.Parse(model); err != nil {
			return nil, err
		}
		table := Table{Name: statement.Schema.Table}
		for _, name := range statement.Schema.DBNames {
			field := statement.Schema.FieldsByDBName[name]
			kind := kindsOfFields[field.DataType]
			switch field.IndirectFieldType {
			case reflect.TypeFor[uuid.UUID](), reflect.TypeFor[uuid.NullUUID]():
				kind = "uuid"
			}
			if kind == "" {
				return nil, fmt.Errorf("%s.%s has the type %s, which backups cannot hold", table.Name, name, field.FieldType)
			}
			table.Columns = append(table.Columns, Column{Name: name, Kind: kind, Identity: field.AutoIncrement})
		}
		tables = append(tables, table)
	}
	return tables, nil
}

// Count returns the number of rows.
func (t Table) Count(tx *gorm.DB) (rows int64, err error) {
	err = tx.Raw(`SELECT COUNT(*) FROM ?`, t.quoted()).Scan(&rows).Error
	return rows, err
}

// Clear deletes every row.
func (t Table) Clear(tx *gorm.DB) error { return tx.Exec(`DELETE FROM ?`, t.quoted()).Error }

// Each streams every row, in no particular order.
func (t Table) Each(tx *gorm.DB, visit func(Row) error) error {
	rows, err := tx.Raw(`? FROM ?`, clause.Select{Columns: t.quotedColumns()}, t.quoted()).Rows()
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		row := t.NewRow()
		if err := rows.Scan(row...); err != nil {
			return fmt.Errorf("read a row of %s: %w", t.Name, err)
		}
		row.normalise()
		if err := visit(row); err != nil {
			return err
		}
	}
	return rows.Err()
}

func (t Table) quoted() clause.Table { return clause.Table{Name: t.Name} }

func (t Table) quotedColumns() []clause.Column {
	columns := make([]clause.Column, len(t.Columns))
	for i, column := range t.Columns {
		columns[i].Name = column.Name
	}
	return columns
}
