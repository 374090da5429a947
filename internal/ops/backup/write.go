package backup

import (
	"archive/tar"
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"filippo.io/age"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/seal"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/version"
	migrations "github.com/fidovault/fidovault/sql"
)

// partBytes is the size at which a table goes on in a new entry. Tar needs the size of each in advance.
const partBytes = 4 << 20

// Source is an installation to back up. It may be serving.
type Source struct {
	DB    *store.DB
	Key   seal.Key
	Files Files // nil if it stores none
	// Recipients are those who can decrypt the backup. Without any, it is not encrypted.
	Recipients []age.Recipient
	Watch      Watcher
}

// Write streams a backup of one moment to out.
func (s Source) Write(ctx context.Context, out io.Writer) (Progress, error) {
	buffered := bufio.NewWriterSize(out, 1<<16)
	plain, err := encrypt(buffered, s.Recipients)
	if err != nil {
		return Progress{}, fmt.Errorf("start the encryption: %w", err)
	}
	archive := newWriter(plain, s.Watch)
	if err := s.DB.Snapshot(ctx, func(tx *gorm.DB) error { return s.copy(ctx, tx, archive) }); err != nil {
		return Progress{}, err
	}
	// Only a complete backup gets its ending, so a failed backup never looks complete.
	for _, finish := range []func() error{archive.finish, plain.Close, buffered.Flush} {
		if err := finish(); err != nil {
			return Progress{}, fmt.Errorf("finish the backup: %w", err)
		}
	}
	return archive.progress, nil
}

func (s Source) copy(ctx context.Context, tx *gorm.DB, archive *writer) error {
	header, err := s.describe(tx)
	if err != nil {
		return err
	}
	if err := archive.begin(header, s.Key); err != nil {
		return fmt.Errorf("write the backup's header: %w", err)
	}
	for _, table := range header.Tables {
		if err := archive.addTable(tx, table.Table); err != nil {
			return fmt.Errorf("copy the table %s: %w", table.Name, err)
		}
	}
	if s.Files == nil {
		return nil
	}
	return s.Files.Each(ctx, tx, archive.addFile)
}

func (s Source) describe(tx *gorm.DB) (*Header, error) {
	header := &Header{
		Format: format, Release: version.String(), Created: s.DB.Now().Truncate(time.Second), Database: s.DB.Dialect(),
	}
	latest, err := store.LatestVersion(migrations.Migrations)
	if err != nil {
		return nil, err
	}
	if header.Schema, err = store.SchemaVersion(tx); err != nil {
		return nil, err
	}
	if header.Schema != latest {
		return nil, fmt.Errorf("the database has schema %d and this release has %d: "+
			"take the backup with the release that last served it",
			header.Schema, latest)
	}
	tables, err := s.DB.Tables()
	if err != nil {
		return nil, err
	}
	for _, table := range tables {
		rows, err := table.Count(tx)
		if err != nil {
			return nil, fmt.Errorf("count the rows of %s: %w", table.Name, err)
		}
		header.Tables = append(header.Tables, Table{table, rows})
	}
	return header, nil
}

// writer lays out the archive.
type writer struct {
	gzip     *gzip.Writer
	tar      *tar.Writer
	sums     bytes.Buffer
	progress Progress
	watch    Watcher
}

func newWriter(out io.Writer, watch Watcher) *writer {
	// Nearly all is ciphertext in base64, on which more effort gains nothing.
	compressed, _ := gzip.NewWriterLevel(out, gzip.BestSpeed)
	return &writer{gzip: compressed, tar: tar.NewWriter(compressed), watch: watch}
}

func (w *writer) begin(header *Header, key seal.Key) error {
	w.progress = Progress{Stage: "writing", Header: header}
	text, err := json.MarshalIndent(header, "", "  ")
	if err != nil {
		return err
	}
	if err := w.addBytes(headerEntry, append(text, '\n')); err != nil {
		return err
	}
	return w.addBytes(keyEntry, []byte(key.Encode()+"\n"))
}

func (w *writer) addTable(tx *gorm.DB, table store.Table) error {
	var part bytes.Buffer
	parts, encoder := 0, json.NewEncoder(&part)
	flush := func() error {
		defer part.Reset()
		parts++
		return w.addBytes(fmt.Sprintf("%s%s/%06d.jsonl", tablesFolder, table.Name, parts), part.Bytes())
	}
	err := table.Each(tx, func(row store.Row) error {
		w.progress.Rows++
		w.watch.report(w.progress)
		if err := encoder.Encode(row); err != nil || part.Len() < partBytes {
			return err
		}
		return flush()
	})
	if err != nil || part.Len() == 0 {
		return err
	}
	return flush()
}

func (w *writer) addFile(name string, size int64, content io.Reader) error {
	if err := checkFileName(name); err != nil {
		return err
	}
	if err := w.add(filesFolder+name, size, content); err != nil {
		return fmt.Errorf("copy the file %s: %w", name, err)
	}
	w.progress.Files++
	w.progress.FileBytes += size
	w.watch.report(w.progress)
	return nil
}

func (w *writer) addBytes(name string, content []byte) error {
	return w.add(name, int64(len(content)), bytes.NewReader(content))
}

func (w *writer) add(name string, size int64, content io.Reader) error {
	header := &tar.Header{Name: name, Size: size, Mode: 0o600, ModTime: w.progress.Header.Created}
	if err := w.tar.WriteHeader(header); err != nil {
		return err
	}
	sum := sha256.New()
	if _, err := io.Copy(io.MultiWriter(w.tar, sum), content); err != nil {
		return err
	}
	w.sums.WriteString(sumLine(sum.Sum(nil), name))
	return w.tar.Flush() // fails if the content was shorter than its size
}

func (w *writer) finish() error {
	if err := w.addBytes(sumsEntry, w.sums.Bytes()); err != nil {
		return err
	}
	if err := w.tar.Close(); err != nil {
		return err
	}
	return w.gzip.Close()
}
