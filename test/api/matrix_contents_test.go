package api_test

import (
	"reflect"
	"slices"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

// contents is the whole database: for each table, its rows under their JSON.
type contents []map[string]store.Row

func (w *world) read() (found contents) {
	for _, table := range w.tables {
		rows := map[string]store.Row{}
		require.NoError(w.t, table.Each(w.Core.DB.Read(w.t.Context()), func(row store.Row) error {
			var compared any = row
			if table.Name == "Session" && !w.restoresProof { // a right password is proof, even if the request is then refused
				compared = with(columnsOf(table, row), obj{"ProofDate": nil})
			}
			rows[toJSON(compared)] = row
			return nil
		}))
		found = append(found, rows)
	}
	return found
}

// restore brings the initial contents back, and returns the rows that differed, as they were and as they became.
// It writes only those, which is what makes a fresh world for every request affordable.
func (w *world) restore() (differing []string) {
	now := w.read()
	lost, gained := make([][]store.Row, len(now)), make([][]store.Row, len(now))
	for i, table := range w.tables {
		onlyIn := func(these, those contents) (rows []store.Row) {
			for text, row := range these[i] {
				if those[i][text] == nil {
					rows, differing = append(rows, row), append(differing, table.Name+text)
				}
			}
			return rows
		}
		lost[i], gained[i] = onlyIn(w.initial, now), onlyIn(now, w.initial)
	}
	if len(differing) > 0 {
		require.NoError(w.t, w.Core.DB.Write(w.t.Context(), func(tx *gorm.DB) error { return w.undo(tx, lost, gained) }))
	}
	return differing
}

// undo updates a changed row in place if it has an id, since others may refer to it.
func (w *world) undo(tx *gorm.DB, lost, gained [][]store.Row) error {
	for i, table := range slices.Backward(w.tables) {
		for _, row := range gained[i] {
			if !hasSameID(table, lost[i], row) {
				if err := tx.Where(keyOf(table, row)).Delete(store.Models()[i]).Error; err != nil {
					return err
				}
			}
		}
	}
	loader := w.Core.DB.NewLoader(tx)
	for i, table := range w.tables {
		for _, row := range lost[i] {
			var err error
			if hasSameID(table, gained[i], row) {
				err = tx.Table(table.Name).Where(keyOf(table, row)).Updates(with(columnsOf(table, row), obj{"Id": nil})).Error
			} else {
				err = loader.Add(table, row)
			}
			if err != nil {
				return err
			}
		}
		if err := loader.Flush(); err != nil {
			return err
		}
	}
	return nil
}

func columnsOf(table store.Table, row store.Row) obj {
	columns := obj{}
	for i, column := range table.Columns {
		columns[column.Name] = gorm.Expr("NULL")
		if value := reflect.ValueOf(row[i]).Elem().Elem(); value.IsValid() {
			columns[column.Name] = value.Interface()
		}
	}
	return columns
}

// keyOf returns a row's id or, where it has none, all that it refers to.
func keyOf(table store.Table, row store.Row) obj {
	columns, key := columnsOf(table, row), obj{}
	if id, found := columns["Id"]; found {
		return obj{"Id": id}
	}
	for i, column := range table.Columns {
		if (i == 0 || column.Kind == "uuid") && !reflect.ValueOf(row[i]).Elem().IsNil() {
			key[column.Name] = columns[column.Name]
		}
	}
	return key
}

func hasSameID(table store.Table, rows []store.Row, row store.Row) bool {
	id := keyOf(table, row)["Id"]
	return id != nil && slices.ContainsFunc(rows, func(other store.Row) bool { return keyOf(table, other)["Id"] == id })
}
