package vaultwarden

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gorm.io/driver/postgres"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/fidovault/fidovault/internal/base/textfile"
)

// knownSchema is the last migration of Vaultwarden 1.37.
const knownSchema = "20260505120000"

// source is all that was read from the installation, but for its files.
type source struct {
	tables
	schema string
	// settings is config.json, which exists only if the admin page has saved it.
	settings struct {
		Domain  string `json:"domain"`
		DuoHost string `json:"duo_host"`
		DuoID   string `json:"duo_ikey"`
		DuoKey  string `json:"duo_skey"`
	}
}

func readSource(ctx context.Context, opts Options) (*source, error) {
	if info, err := os.Stat(opts.DataDir); err != nil || !info.IsDir() {
		return nil, fmt.Errorf("%s is not a folder: name Vaultwarden's data folder, which holds %s or rsa_key.pem",
			opts.DataDir, sqliteFile)
	}
	from := new(source)
	if err := from.readSettings(filepath.Join(opts.DataDir, "config.json")); err != nil {
		return nil, err
	}
	read := func(dialector gorm.Dialector, isolation sql.IsolationLevel) error {
		db, err := gorm.Open(dialector, &gorm.Config{Logger: logger.Discard})
		if err != nil {
			return fmt.Errorf("open Vaultwarden's database: %w", err)
		}
		if pool, err := db.DB(); err == nil {
			defer pool.Close()
		}
		return db.WithContext(ctx).Transaction(func(tx *gorm.DB) error { return from.readTables(tx, opts) },
			&sql.TxOptions{ReadOnly: true, Isolation: isolation})
	}
	switch scheme, _, _ := strings.Cut(opts.DatabaseURL, "://"); scheme {
	case "":
		return from, withSQLite(opts.DataDir, func(dialector gorm.Dialector) error { return read(dialector, sql.LevelDefault) })
	case "postgres", "postgresql":
		return from, read(postgres.Open(opts.DatabaseURL), sql.LevelRepeatableRead)
	}
	return nil, errors.New("only SQLite and PostgreSQL can be read: give a URL that starts with postgres://, or none for SQLite")
}

func (s *source) readSettings(path string) error {
	saved, err := textfile.Read(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil {
		err = json.Unmarshal([]byte(saved), &s.settings)
	}
	if err != nil {
		return fmt.Errorf("read %s: %w", path, err)
	}
	return nil
}

func (s *source) readTables(tx *gorm.DB, opts Options) error {
	if err := tx.Raw("SELECT MAX(version) FROM __diesel_schema_migrations").Scan(&s.schema).Error; err != nil {
		return fmt.Errorf("this is not a database of Vaultwarden: %w", err)
	}
	if s.schema < knownSchema {
		return fmt.Errorf("the database is from an older Vaultwarden (schema %s): "+
			"start Vaultwarden 1.37 on it once, and stop it again", s.schema)
	}
	targets := s.byName()
	for done, name := range slices.Sorted(maps.Keys(targets)) {
		opts.Progress("Reading tables", done, len(targets))
		if err := tx.Raw(`SELECT * FROM "` + name + `"`).Scan(targets[name]).Error; err != nil {
			return fmt.Errorf("read Vaultwarden's table %s: %w", name, err)
		}
	}
	return nil
}
