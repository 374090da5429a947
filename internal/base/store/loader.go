package store

import (
	"fmt"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

// loaderBytes limits how much text is queued for one statement.
const loaderBytes = 4 << 20

// Loader inserts rows as they are, identity values included, in few statements.
type Loader struct {
	tx      *gorm.DB
	dialect dialect
	table   Table
	waiting [][]any
	bytes   int
}

// NewLoader returns a loader that writes in tx. Its caller ends with Flush.
func (db *DB) NewLoader(tx *gorm.DB) *Loader { return &Loader{tx: tx, dialect: db.dialect} }

// Add queues a row. Rows reach the database in the order in which they were added.
func (l *Loader) Add(table Table, row Row) error {
	tooManyParameters := (len(l.waiting)+1)*len(row) > l.dialect.maxParameters()
	if table.Name != l.table.Name || tooManyParameters || l.bytes > loaderBytes {
		if err := l.Flush(); err != nil {
			return err
		}
	}
	row.normalise()
	values := make([]any, len(row))
	for i, cell := range row {
		values[i] = kinds[table.Columns[i].Kind].null
		if value := reflect.ValueOf(cell).Elem().Elem(); value.IsValid() {
			values[i] = value.Interface()
			if value.Kind() == reflect.String || value.Kind() == reflect.Slice {
				l.bytes += value.Len()
			}
		}
	}
	l.table, l.waiting = table, append(l.waiting, values)
	return nil
}

// Flush inserts the queued rows.
func (l *Loader) Flush() error {
	if len(l.waiting) == 0 {
		return nil
	}
	if err := l.insert(clause.Values{Columns: l.table.quotedColumns(), Values: l.waiting}); err != nil {
		return fmt.Errorf("load the table %s: %w", l.table.Name, err)
	}
	l.waiting, l.bytes = nil, 0
	return nil
}

// insert also makes sure that an identity column continues above the values that were inserted.
func (l *Loader) insert(values clause.Values) error {
	table := l.table.quoted()
	index := slices.IndexFunc(l.table.Columns, func(column Column) bool { return column.Identity })
	if _, ok := l.dialect.(sqlServer); ok && index >= 0 {
		const statement = `SET IDENTITY_INSERT ? ON; INSERT INTO ? ?; SET IDENTITY_INSERT ? OFF;`
		return l.tx.Exec(statement, table, table, values, table).Error
	}
	if err := l.tx.Exec(`INSERT INTO ? ?`, table, values).Error; err != nil {
		return err
	}
	if _, ok := l.dialect.(postgres); ok && index >= 0 {
		identity := values.Columns[index]
		return l.tx.Exec(`SELECT setval(pg_get_serial_sequence(quote_ident(?), ?), MAX(?)) FROM ?`,
			table.Name, identity.Name, identity, table).Error
	}
	return nil
}
