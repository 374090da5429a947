package sql_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pressly/goose/v3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/store/storetest"
	migrations "github.com/fidovault/fidovault/sql"
)

// schema is a set of columns, keys and indexes.
type schema map[place]detail

type place struct{ Table, Kind, Name string }

// detail's exported fields are those that must agree between dialects.
type detail struct {
	Type     string
	Length   int
	Nullable bool
	Columns  string
	Unique   bool
	Parent   string

	keyBytes int
	filtered bool
}

func (s schema) lines(withLengths bool) (lines []string) {
	for at, d := range s {
		if !withLengths {
			d.Length = 0
		}
		lines = append(lines, fmt.Sprintf("%s %s %s: type=%s length=%d null=%t columns=%s unique=%t parent=%s",
			at.Table, at.Kind, at.Name, d.Type, d.Length, d.Nullable, d.Columns, d.Unique, d.Parent))
	}
	slices.Sort(lines)
	return lines
}

// typeFamily is as fine as SQLite's types allow.
func typeFamily(name string) string {
	for family, members := range map[string]string{
		"text":  "text nvarchar varchar uuid uniqueidentifier",
		"int":   "integer int tinyint smallint bigint int2 int4 int8",
		"bool":  "boolean bool bit",
		"time":  "datetime datetime2 timestamptz",
		"bytes": "blob bytea varbinary",
	} {
		if slices.Contains(strings.Fields(members), strings.ToLower(name)) {
			return family
		}
	}
	return name
}

func TestDialectsHaveTheSameVersions(t *testing.T) {
	files := migrationNames(t, "sqlite")
	assert.Equal(t, files, migrationNames(t, "postgres"))
	assert.Equal(t, files, migrationNames(t, "sqlserver"))
}

// SQLite and PostgreSQL are migrated and asked. SQL Server's schema is read from its migrations.
func TestDialectsHaveTheSameSchemaAtEveryVersion(t *testing.T) {
	expected := tsqlSchema(t)
	storetest.Each(t, func(t *testing.T, opts store.Options) {
		db, err := store.OpenAsIs(t.Context(), opts)
		require.NoError(t, err)
		defer db.Close()
		for i, name := range migrationNames(t, "sqlserver") {
			version, err := goose.NumericComponent(name)
			require.NoError(t, err)
			require.NoError(t, db.MigrateTo(t.Context(), migrations.Migrations, version))
			if db.Dialect() != "sqlserver" {
				withLengths := db.Dialect() != "sqlite"
				assert.Equal(t, expected[i].lines(withLengths), readCatalog(t, db).lines(withLengths),
					"%s: sqlserver (expected) differs", name)
			}
		}
	})
}

// Backups and account deletion go by Models, so whatever is missing there would be lost or left behind.
func TestModelsCoverTheSchemaParentsFirst(t *testing.T) {
	tables, err := storetest.Open(t, store.Options{DataDir: t.TempDir()}).Tables()
	require.NoError(t, err)
	modelled, order := map[place]string{}, map[string]int{}
	for i, table := range tables {
		order[table.Name] = i
		for _, column := range table.Columns {
			modelled[place{table.Name, "column", column.Name}] = typeFamily(string(column.Kind))
		}
	}

	versions := tsqlSchema(t)
	migrated := map[place]string{}
	for at, d := range versions[len(versions)-1] {
		switch at.Kind {
		case "column":
			migrated[at] = d.Type
		case "foreign key":
			assert.Less(t, order[d.Parent], order[at.Table],
				"store.Models must list %s before %s, or no backup restores", d.Parent, at.Table)
		}
	}
	assert.Equal(t, migrated, modelled, "store.Models (actual) must have every table and column")
}

// Each query gives: table, kind, name, type or columns or parent, nullable or unique, length.
var catalogQueries = map[string]string{
	"sqlite": `
		WITH t AS (SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%')
		SELECT t.name, 'column', c.name, c.type, NOT c."notnull", 0 FROM t, pragma_table_info(t.name) c
		UNION ALL SELECT t.name, 'primary key', '', group_concat(c.name, ',' ORDER BY c.pk), 0, 0
			FROM t, pragma_table_info(t.name) c WHERE c.pk > 0 GROUP BY t.name
		UNION ALL SELECT t.name, 'index', i.name, group_concat(c.name, ',' ORDER BY c.seqno), i."unique", 0
			FROM t, pragma_index_list(t.name) i, pragma_index_info(i.name) c WHERE i.origin <> 'pk' GROUP BY i.name
		UNION ALL SELECT t.name, 'foreign key', f."from", f."table", 0, 0 FROM t, pragma_foreign_key_list(t.name) f`,
	"postgres": `
		WITH t AS (SELECT oid, relname::text AS name FROM pg_class WHERE relkind = 'r' AND relnamespace = 'public'::regnamespace)
		SELECT t.name, 'column', c.column_name::text, c.udt_name::text, c.is_nullable = 'YES',
			COALESCE(c.character_maximum_length, 0)
			FROM t JOIN information_schema.columns c ON c.table_name = t.name AND c.table_schema = 'public'
		UNION ALL SELECT t.name, CASE WHEN i.indisprimary THEN 'primary key' ELSE 'index' END,
			CASE WHEN i.indisprimary THEN '' ELSE r.relname::text END,
			(SELECT string_agg(attname, ',' ORDER BY attnum) FROM pg_attribute WHERE attrelid = i.indexrelid),
			i.indisunique AND NOT i.indisprimary, 0
			FROM t JOIN pg_index i ON i.indrelid = t.oid JOIN pg_class r ON r.oid = i.indexrelid
		UNION ALL SELECT t.name, 'foreign key', a.attname::text, parent.name, false, 0
			FROM t JOIN pg_constraint k ON k.conrelid = t.oid JOIN t parent ON parent.oid = k.confrelid
			JOIN pg_attribute a ON a.attrelid = t.oid AND a.attnum = ANY (k.conkey)`,
}

func readCatalog(t *testing.T, db *store.DB) schema {
	t.Helper()
	rows, err := db.Read(t.Context()).Raw(catalogQueries[db.Dialect()]).Rows()
	require.NoError(t, err)
	defer rows.Close()
	found := schema{}
	for rows.Next() {
		var (
			at     place
			text   string
			flag   bool
			length int
		)
		require.NoError(t, rows.Scan(&at.Table, &at.Kind, &at.Name, &text, &flag, &length))
		switch {
		case at.Table == store.VersionTable:
		case at.Kind == "column":
			found[at] = detail{Type: typeFamily(text), Nullable: flag, Length: length}
		case at.Kind == "foreign key":
			found[at] = detail{Parent: text}
		default:
			found[at] = detail{Columns: text, Unique: flag}
		}
	}
	require.NoError(t, rows.Err())
	return found
}
