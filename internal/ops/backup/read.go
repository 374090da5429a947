package backup

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"io"
	"path"
	"slices"
	"strings"

	"filippo.io/age"

	"github.com/fidovault/fidovault/internal/base/seal"
	"github.com/fidovault/fidovault/internal/base/store"
	migrations "github.com/fidovault/fidovault/sql"
)

const maxHeaderBytes = 8 << 20

var errNotABackup = errors.New("this is not a fidovault backup, or its beginning is damaged")

// Reader reads a backup once. Header and Key are not verified until it has reached the end.
type Reader struct {
	Header *Header
	Key    seal.Key

	gzip *gzip.Reader
	tar  *tar.Reader
	// name and sum belong to the current entry. sums is the hash of what SHA256SUMS must say.
	name      string
	sum, sums hash.Hash
}

// contents takes what a Reader finds. Its errors are passed on as they are.
type contents struct {
	row  func(table store.Table, row store.Row) error
	file func(name string, size int64, content io.Reader) error
}

var discard = contents{
	row:  func(store.Table, store.Row) error { return nil },
	file: func(string, int64, io.Reader) error { return nil },
}

// NewReader reads the beginning of a backup, and decrypts it if need be.
func NewReader(in io.Reader, identities ...age.Identity) (*Reader, error) {
	latest, err := store.LatestVersion(migrations.Migrations)
	if err != nil {
		return nil, err
	}
	plain, err := decrypt(in, identities)
	if err != nil {
		return nil, err
	}
	return newReader(plain, latest)
}

func newReader(plain io.Reader, latestSchema int64) (*Reader, error) {
	r := &Reader{sum: sha256.New(), sums: sha256.New()}
	var err error
	if r.gzip, err = gzip.NewReader(plain); errors.Is(err, gzip.ErrHeader) {
		return nil, errNotABackup
	} else if err != nil {
		return nil, damaged(err)
	}
	r.tar = tar.NewReader(r.gzip)

	text, err := r.expect(headerEntry)
	if err != nil {
		return nil, err
	}
	// The rest of a later format's header may have any shape.
	var origin struct {
		Format, Schema int64
		Release        string
	}
	if err := json.Unmarshal(text, &origin); err != nil {
		return nil, damaged(err)
	}
	if origin.Format > format || origin.Schema > latestSchema {
		return nil, fmt.Errorf("the backup was made by a later release (%s): upgrade fidovault", origin.Release)
	}
	r.Header = new(Header)
	if err := errors.Join(json.Unmarshal(text, r.Header), r.Header.check()); err != nil {
		return nil, damaged(err)
	}
	if text, err = r.expect(keyEntry); err != nil {
		return nil, err
	}
	if r.Key, err = seal.ParseKey(string(text)); err != nil {
		return nil, damaged(errors.New("its server key is unreadable"))
	}
	return r, nil
}

// Verify reads to the end, decoding every row and checking every sum.
func (r *Reader) Verify(ctx context.Context, watch Watcher) (Progress, error) {
	return r.read(ctx, "verifying", discard, watch)
}

// read passes the rows and files to into. It returns nil only if all of them were valid and nothing is missing.
func (r *Reader) read(ctx context.Context, stage string, into contents, watch Watcher) (Progress, error) {
	progress := Progress{Stage: stage, Header: r.Header}
	found := map[string]int64{}
	for ctx.Err() == nil {
		size, err := r.next()
		if err != nil {
			return progress, err
		}
		if r.name == sumsEntry {
			return progress, r.checkEnding(found)
		}
		if name, isFile := strings.CutPrefix(r.name, filesFolder); isFile && checkFileName(name) == nil {
			progress.Files++
			progress.FileBytes += size
			err = into.file(name, size, r.entry())
			watch.report(progress)
		} else {
			err = r.readRows(func(table store.Table, row store.Row) error {
				found[table.Name]++
				progress.Rows++
				watch.report(progress)
				return into.row(table, row)
			})
		}
		if err != nil {
			return progress, r.checkForDamage(ctx, err)
		}
	}
	return progress, ctx.Err()
}

// checkForDamage reads the rest of the backup, and returns ErrDamaged instead of failure if the backup is damaged.
// The checksum that shows damage is at the end.
func (r *Reader) checkForDamage(ctx context.Context, failure error) error {
	for ctx.Err() == nil {
		if _, err := io.CopyN(io.Discard, r.gzip, partBytes); err == io.EOF { //nolint:errorlint // a wrapped EOF is not the end
			break
		} else if err != nil {
			return damaged(err)
		}
	}
	return failure
}

func (r *Reader) readRows(visit func(store.Table, store.Row) error) error {
	index := slices.IndexFunc(r.Header.Tables, func(table Table) bool { return path.Dir(r.name) == tablesFolder+table.Name })
	if index < 0 {
		return damaged(fmt.Errorf("%q does not belong in it", r.name))
	}
	table := r.Header.Tables[index].Table
	for decoder := json.NewDecoder(r.entry()); decoder.More(); {
		row, err := decodeRow(decoder, table)
		if err != nil {
			return damaged(fmt.Errorf("%s: %w", r.name, err))
		}
		if err := visit(table, row); err != nil {
			return err
		}
	}
	return nil
}

func decodeRow(decoder *json.Decoder, table store.Table) (store.Row, error) {
	var values []json.RawMessage
	if err := decoder.Decode(&values); err != nil {
		return nil, err
	}
	row := table.NewRow()
	if len(values) != len(row) {
		return nil, fmt.Errorf("a row has %d values for %d columns", len(values), len(row))
	}
	for i, value := range values {
		if json.Unmarshal(value, row[i]) != nil {
			return nil, fmt.Errorf("a value of %s is not of the kind %s", table.Columns[i].Name, table.Columns[i].Kind)
		}
	}
	return row, nil
}

func (r *Reader) checkEnding(found map[string]int64) error {
	if _, err := io.Copy(io.Discard, r.entry()); err != nil {
		return damaged(err)
	}
	if !bytes.Equal(r.sum.Sum(nil), r.sums.Sum(nil)) {
		return damaged(errors.New("its contents do not match their checksums"))
	}
	for _, table := range r.Header.Tables {
		if found[table.Name] != table.Rows {
			return damaged(fmt.Errorf("it has %d of the %d rows of %s", found[table.Name], table.Rows, table.Name))
		}
	}
	if _, err := r.tar.Next(); err == nil {
		return damaged(errors.New("it goes on after its checksums"))
	} else if !errors.Is(err, io.EOF) {
		return damaged(err)
	}
	// gzip and age check their own endings only when they are read.
	if _, err := io.Copy(io.Discard, r.gzip); err != nil {
		return damaged(err)
	}
	return nil
}

// expect returns the next entry, which must have that name.
func (r *Reader) expect(name string) ([]byte, error) {
	if _, err := r.next(); errors.Is(err, tar.ErrHeader) || (err == nil && r.name != name) {
		return nil, errNotABackup
	} else if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(r.entry(), maxHeaderBytes))
	if err != nil {
		return nil, damaged(err)
	}
	return text, nil
}

// next notes the sum of the current entry, and moves to the following one.
func (r *Reader) next() (size int64, err error) {
	if r.name != "" {
		if _, err := io.Copy(io.Discard, r.entry()); err != nil {
			return 0, damaged(err)
		}
		r.sums.Write([]byte(sumLine(r.sum.Sum(nil), r.name)))
		r.sum.Reset()
	}
	entry, err := r.tar.Next()
	if err != nil {
		return 0, damaged(err)
	}
	r.name = entry.Name
	return entry.Size, nil
}

func (r *Reader) entry() io.Reader { return io.TeeReader(r.tar, r.sum) }

func damaged(cause error) error {
	if errors.Is(cause, io.EOF) || errors.Is(cause, io.ErrUnexpectedEOF) {
		return fmt.Errorf("%w: it is cut short", ErrDamaged)
	}
	return fmt.Errorf("%w: %w", ErrDamaged, cause)
}
