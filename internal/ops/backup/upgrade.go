package backup

import (
	"context"
	"fmt"
	"os"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

// upgrade restores a backup of an earlier schema. Its rows go into a scratch SQLite database of that schema, pass
// through the same migrations as a live installation's, and are copied from there. So the target, which may have
// been started already, never has to go back to an earlier schema.
func (r *restoration) upgrade(ctx context.Context, tx *gorm.DB, tables []store.Table, latest int64) error {
	dir, err := scratchFolder(r.Database.DataDir)
	if err != nil {
		return fmt.Errorf("a backup of an earlier release needs a writable data folder or TMPDIR: %w", err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	scratch, err := store.OpenAsIs(ctx, store.Options{DataDir: dir})
	if err != nil {
		return fmt.Errorf("open a temporary database: %w", err)
	}
	defer scratch.Close()

	if err := scratch.MigrateTo(ctx, r.history, r.from.Header.Schema); err != nil {
		return fmt.Errorf("create schema %d in a temporary database: %w", r.from.Header.Schema, err)
	}
	var earlier []store.Table
	for _, table := range r.from.Header.Tables {
		earlier = append(earlier, table.Table)
	}
	if err := scratch.Write(ctx, func(tx *gorm.DB) error { return r.load(ctx, "upgrading", scratch, tx, earlier) }); err != nil {
		return err
	}
	if err := scratch.MigrateTo(ctx, r.history, latest); err != nil {
		return fmt.Errorf("migrate the backup: %w", err)
	}

	progress := Progress{Stage: "restoring", Header: r.from.Header}
	return replaceRows(r.db, tx, tables, func(loader *store.Loader) error {
		for _, table := range tables {
			err := table.Each(scratch.Read(ctx), func(row store.Row) error {
				progress.Rows++
				r.Watch.report(progress)
				return loader.Add(table, row)
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// scratchFolder prefers the data folder, because a container's temporary one is often small.
func scratchFolder(dataDir string) (string, error) {
	if dir, err := os.MkdirTemp(dataDir, "restore-"); err == nil {
		return dir, nil
	}
	return os.MkdirTemp("", "fidovault-restore-")
}
