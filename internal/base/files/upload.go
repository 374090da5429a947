package files

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"mime"
	"mime/multipart"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/blob"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

const (
	maxFormParts = 8
	// maxPartHeader replaces the 10 MB that the multipart reader would keep in memory.
	maxPartHeader = 64 << 10
)

var errNoUpload = httpx.NotFound("Pending upload")

// Receive streams the file in a multipart request into the reserved file id, which the caller has found by way of
// its own attachment or Send. It then revises the caller's account.
func (s *Service) Receive(c *httpx.Context, id uuid.UUID) error {
	return s.ReceiveWith(c, id, func(ctx context.Context, markStored func(tx *gorm.DB) error) error {
		return s.db.Revise(ctx, auth.User(c), markStored)
	})
}

// Commit runs markStored in a transaction, once a file has arrived whole.
type Commit func(ctx context.Context, markStored func(tx *gorm.DB) error) error

// ReceiveWith is Receive for a caller that has more to do in the closing transaction.
func (s *Service) ReceiveWith(c *httpx.Context, id uuid.UUID, commit Commit) error {
	// One at a time per file, or a second upload could replace a stored file with other bytes.
	return s.perFile.Do(c.Ctx(), id.String(), func() error {
		// There is no limit for all accounts together, because slow clients could use it up.
		return s.perAccount.Do(c.Ctx(), auth.User(c).ID.String(), func() error { return s.receive(c, id, commit) })
	})
}

func (s *Service) receive(c *httpx.Context, id uuid.UUID, commit Commit) error {
	pending := func(tx *gorm.DB) *gorm.DB {
		return tx.Model(&store.File{}).Where(`"Id" = ? AND "Stored" = ? AND "OrphanedDate" IS NULL`, id, false)
	}
	file, err := store.One[store.File](pending(s.db.Read(c.Ctx())), errNoUpload)
	if err != nil {
		return err
	}
	part, err := filePart(c)
	if err != nil {
		return err
	}
	content := &measured{content: part, stated: file.Size}
	switch err := s.blobs.Put(c.Ctx(), id.String(), content); {
	case content.refusal != nil:
		return content.refusal
	case errors.Is(err, blob.ErrFull):
		return httpx.ErrFull.Because(err)
	case err != nil:
		return fmt.Errorf("store the file %s: %w", id, err)
	}
	// If this fails, the file stays pending and is swept with its row.
	return commit(context.WithoutCancel(c.Ctx()), func(tx *gorm.DB) error {
		return store.Affected(pending(tx).Updates(store.Columns{"Stored": true, "Size": content.read}), errNoUpload)
	})
}

// filePart finds the file without comparing its name, which clients cut at the last slash of the ciphertext.
func filePart(c *httpx.Context) (io.Reader, error) {
	noFile := httpx.Invalid("The request must be multipart/form-data with the file in the field data.")
	_, parameters, err := mime.ParseMediaType(c.Request.Header.Get("Content-Type"))
	if err != nil || parameters["boundary"] == "" {
		return nil, noFile
	}
	body := &io.LimitedReader{R: c.Body()}
	form := multipart.NewReader(body, parameters["boundary"])
	for range maxFormParts {
		body.N = maxPartHeader
		part, err := form.NextPart()
		body.N = math.MaxInt64
		if err != nil {
			return nil, noFile.Because(err)
		}
		if part.FormName() == "data" || part.FileName() != "" {
			return part, nil
		}
		if skipped, _ := io.CopyN(io.Discard, part, httpx.MaxBody); skipped == httpx.MaxBody {
			break
		}
	}
	return nil, noFile
}

// measured fails a read as soon as the content turns out not to have the stated size, so that it is never stored.
type measured struct {
	content      io.Reader
	stated, read int64
	refusal      error
}

func (m *measured) Read(buffer []byte) (int, error) {
	count, err := m.content.Read(buffer)
	m.read += int64(count)
	ended := errors.Is(err, io.EOF)
	switch {
	case err != nil && !ended:
		m.refusal = httpx.Invalid("The upload was cut off. Nothing was stored.").Because(err)
	case m.read > m.stated+encryptionOverhead, ended && m.read < m.stated:
		m.refusal = httpx.Invalid("The file does not have the stated size of %d bytes. Nothing was stored.", m.stated)
	default:
		return count, err
	}
	return 0, m.refusal
}
