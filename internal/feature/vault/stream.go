package vault

import (
	"bufio"
	"database/sql"
	"errors"
	"fmt"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

// Download streams a reply that holds a whole vault, read from one snapshot of the database. Each account may read
// only a few at a time. Both its turn and the snapshot end before a slow client has the reply.
func (s *Service) Download(c *httpx.Context, write func(tx *gorm.DB, out *bufio.Writer) error) error {
	return c.StreamJSON(func(out *bufio.Writer) error {
		return s.downloads.Do(c.Ctx(), auth.User(c).ID.String(), func() error {
			return s.DB.Snapshot(c.Ctx(), func(tx *gorm.DB) error { return write(tx, out) })
		})
	})
}

func (s *Service) listItems(c *httpx.Context) error {
	user := auth.User(c)
	return s.answerWithListing(c, user, appendColumns, func(tx *gorm.DB) (*access.Listing, error) {
		return access.SharedWith(tx, user)
	})
}

func (s *Service) answerWithListing(
	c *httpx.Context, owner *store.User, columns columnWriter, list func(tx *gorm.DB) (*access.Listing, error),
) error {
	return s.Download(c, func(tx *gorm.DB, out *bufio.Writer) error {
		shared, err := list(tx)
		if err != nil {
			return fmt.Errorf("list the shared items: %w", err)
		}
		_, _ = out.WriteString(`{"object":"list","continuationToken":null,"data":`)
		return errors.Join(s.writeItems(c, tx, owner, access.MayRead, shared, columns, out), out.WriteByte('}'))
	})
}

// WriteItems writes owner's personal items and a listing of shared ones as one JSON list. Either may be nil.
// Each takes two queries, and no item is decoded.
func (s *Service) WriteItems(
	c *httpx.Context, tx *gorm.DB, owner *store.User, shared *access.Listing, out *bufio.Writer,
) error {
	return s.writeItems(c, tx, owner, access.MayRead, shared, appendColumns, out)
}

// WriteItemsOutsideTrash is WriteItems for someone other than owner, who must not see what owner has thrown away.
func (s *Service) WriteItemsOutsideTrash(c *httpx.Context, tx *gorm.DB, owner *store.User, out *bufio.Writer) error {
	outsideTrash := func(item *access.Item) bool { return item.DeletedDate == nil }
	return s.writeItems(c, tx, owner, outsideTrash, nil, appendColumns, out)
}

func (s *Service) writeItems(
	c *httpx.Context, tx *gorm.DB, owner *store.User, include access.Need, shared *access.Listing,
	start columnWriter, out *bufio.Writer,
) error {
	const columns = `"Id", "Type", "CreationDate", "RevisionDate", "DeletedDate", "Data"`
	list := &itemWriter{Service: s, out: out, start: start, hidden: typesHiddenFrom(c)}
	item := &list.item
	_ = out.WriteByte('[')
	if owner != nil {
		ciphers := access.Ciphers(tx, owner).Select(columns + `, "FolderId", "Favorite", "ArchivedDate"`)
		attachments := access.Attachments(tx, owner)
		err := list.write(ciphers, attachments, include, &item.FolderID, &item.Favorite, &item.ArchivedDate)
		if err != nil {
			return fmt.Errorf("write the personal items: %w", err)
		}
	}
	if shared != nil {
		item.OrganizationID = new(uuid.UUID)
		ciphers := shared.Ciphers.Select(columns + `, "OrganizationId"`)
		if err := list.write(ciphers, shared.Attachments, shared.Include, item.OrganizationID); err != nil {
			return fmt.Errorf("write the shared items: %w", err)
		}
	}
	return out.WriteByte(']')
}

// itemWriter writes rows to a JSON list. It reuses one item and one buffer, to avoid allocating for each row.
type itemWriter struct {
	*Service
	out       *bufio.Writer
	start     columnWriter
	hidden    map[int]bool
	item      access.Item
	columns   []byte
	separator string
}

// write writes the rows that pass include. The query's extra columns are scanned into extra.
func (w *itemWriter) write(ciphers, attached *gorm.DB, include access.Need, extra ...any) (err error) {
	files := map[uuid.UUID][]attachment{}
	if err := gatherAttachments(attached, files).Error; err != nil {
		return err
	}
	rows, err := ciphers.Rows()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()

	var data sql.RawBytes
	item := &w.item
	targets := append([]any{
		&item.ID, &item.Type, &item.CreationDate, &item.RevisionDate, &item.DeletedDate, &data,
	}, extra...)
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return fmt.Errorf("scan a row: %w", err)
		}
		if w.hidden[item.Type] || !include(item) {
			continue
		}
		shown, err := w.showAttachments(files[item.ID])
		if err != nil {
			return err
		}
		w.columns = w.start(append(w.columns[:0], w.separator...), item, shown, encoded(data))
		_, _ = w.out.Write(w.columns)
		if _, err := w.out.Write(data[len("{"):]); err != nil {
			return err
		}
		w.separator = ","
	}
	return rows.Err()
}

// typesHiddenFrom returns the item types that would break the calling client.
func typesHiddenFrom(c *httpx.Context) map[int]bool {
	const firstPreRelease = "-0" // a beta can parse what its release can
	hidden := map[int]bool{}
	for number, kind := range itemTypes {
		hidden[number] = kind.since != "" && c.ClientBefore(kind.since+firstPreRelease)
	}
	return hidden
}
