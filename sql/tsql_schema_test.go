package sql_test

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// tsqlSchema follows the T-SQL migrations without a server, and returns the schema after each.
func tsqlSchema(t *testing.T) (versions []schema) {
	t.Helper()
	current := schema{}
	for _, name := range migrationNames(t, "sqlserver") {
		for _, statement := range parseMigration(t, name) {
			require.NoError(t, current.apply(statement), name)
		}
		versions = append(versions, maps.Clone(current))
	}
	return versions
}

func (s schema) apply(statement node) error {
	table := statement.child("SchemaObjectName").name()
	switch kind := statement.kind(); kind {
	case "CreateTableStatement", "AlterTableAddTableElementStatement":
		for _, column := range statement.child("Definition").list("ColumnDefinitions") {
			if err := s.addColumn(table, column); err != nil {
				return err
			}
		}
		for _, constraint := range statement.child("Definition").list("TableConstraints") {
			if err := s.addConstraint(table, constraint, names(constraint.list("Columns"))); err != nil {
				return err
			}
		}
	case "AlterTableAlterColumnStatement":
		s[place{table, "column", statement.child("ColumnIdentifier").name()}] =
			tsqlColumn(statement, statement.text("AlterTableAlterColumnOption") != "NotNull")
	case "AlterTableDropTableElementStatement":
		for _, column := range names(statement.list("AlterTableDropTableElements")) {
			delete(s, place{table, "column", column})
			delete(s, place{table, "foreign key", column})
		}
	case "CreateIndexStatement":
		s[place{statement.child("OnName").name(), "index", statement.child("Name").name()}] = detail{
			Columns: strings.Join(names(statement.list("Columns")), ","),
			Unique:  statement["Unique"] == true, filtered: statement["FilterPredicate"] != nil,
		}
	case "DropIndexStatement":
		for _, index := range statement.list("DropIndexClauses") {
			delete(s, place{index.child("Object").name(), "index", index.child("Index").name()})
		}
	case "DropTableStatement":
		maps.DeleteFunc(s, func(at place, _ detail) bool { return slices.Contains(names(statement.list("Objects")), at.Table) })
	case "InsertStatement", "UpdateStatement", "DeleteStatement":
	default:
		if !strings.HasSuffix(kind, "ViewStatement") && !strings.HasSuffix(kind, "ProcedureStatement") {
			return fmt.Errorf("teach this test what a %s does to the schema", kind)
		}
	}
	return nil
}

func (s schema) addColumn(table string, column node) error {
	name := column.child("ColumnIdentifier").name()
	nullability := column.find("NullableConstraintDefinition")
	if len(nullability) != 1 {
		return fmt.Errorf("%s.%s must say NULL or NOT NULL, since the default depends on the session", table, name)
	}
	s[place{table, "column", name}] = tsqlColumn(column, nullability[0]["Nullable"] == true)
	for _, constraint := range column.list("Constraints") {
		if err := s.addConstraint(table, constraint, []string{name}); err != nil {
			return err
		}
	}
	return nil
}

func (s schema) addConstraint(table string, constraint node, columns []string) error {
	switch constraint.kind() {
	case "UniqueConstraintDefinition":
		if constraint["IsPrimaryKey"] != true {
			return fmt.Errorf("%s%v: use a named unique index, which every dialect can drop", table, columns)
		}
		s[place{table, "primary key", ""}] = detail{Columns: strings.Join(columns, ",")}
	case "ForeignKeyConstraintDefinition":
		if action := constraint.text("DeleteAction"); action != "NotSpecified" && action != "NoAction" {
			return fmt.Errorf("%s%v: delete rows explicitly, since SQL Server refuses two cascades to one table", table, columns)
		}
		for _, column := range columns {
			s[place{table, "foreign key", column}] = detail{Parent: constraint.child("ReferenceTableName").name()}
		}
	}
	return nil
}

func tsqlColumn(definition node, nullable bool) detail {
	dataType := definition.child("DataType")
	column := detail{Type: typeFamily(dataType.child("Name").name()), Nullable: nullable, keyBytes: 16}
	isCharacter := column.Type == "text" && strings.HasSuffix(strings.ToUpper(dataType.child("Name").name()), "CHAR")
	if isCharacter || column.Type == "bytes" {
		column.keyBytes = 1 << 31
		for _, parameter := range dataType.list("Parameters") {
			if length, err := strconv.Atoi(parameter.text("Value")); err == nil && column.Type == "text" {
				column.Length, column.keyBytes = length, 2*length
			} else if err == nil {
				column.keyBytes = length
			}
		}
	}
	return column
}

func names(nodes []node) (names []string) {
	for _, n := range nodes {
		names = append(names, n.name())
	}
	return names
}

// Neither a parser nor Babelfish would object to what this looks for.
func TestIndexesKeepToTheLimitsOfSQLServer(t *testing.T) {
	for _, version := range tsqlSchema(t) {
		for at, index := range version {
			limit, isIndex := map[string]int{"primary key": 900, "index": 1700}[at.Kind]
			if !isIndex {
				continue
			}
			size, nullable := 0, false
			for name := range strings.SplitSeq(index.Columns, ",") {
				column, exists := version[place{at.Table, "column", name}]
				require.True(t, exists, "%v has the unknown column %s", at, name)
				size, nullable = size+column.keyBytes, nullable || column.Nullable
			}
			assert.LessOrEqual(t, size, limit, "the key of %v is too long: index a hash", at)
			assert.False(t, index.Unique && nullable && !index.filtered,
				"%v would take only one NULL: add WHERE … IS NOT NULL", at)
		}
	}
}
