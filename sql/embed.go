// Package sql holds the numbered migrations, one folder per dialect.
//
// Every dialect has the same versions. A released migration is never edited.
package sql

import "embed"

// Migrations holds the folders sqlite, postgres and sqlserver.
//
//go:embed sqlite postgres sqlserver
var Migrations embed.FS
