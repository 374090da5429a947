package vault

import (
	"bufio"
	"database/sql"
	"encoding/json"
	"errors"
	"strconv"
	"time"

	"golang.org/x/mod/semver"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/access"
	"github.com/fidovault/fidovault/internal/auth"
	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/store"
	"github.com/fidovault/fidovault/internal/wire"
)

// itemReply is an item as clients see it: its columns, followed by the stored JSON as it is.
type itemReply struct {
	store.Cipher
	attachments []AttachmentReply
}

// MarshalJSON implements json.Marshaler.
func (item itemReply) MarshalJSON() ([]byte, error) {
	return append(appendColumns(nil, &item.Cipher, item.attachments), item.Data[len("{"):]...), nil
}

func (s *Service) showItem(tx *gorm.DB, user *store.User, item *store.Cipher) (*itemReply, error) {
	byItem, err := s.attachmentsByItem(attachments(tx, user, true).Where(`"CipherId" = ?`, item.ID))
	return &itemReply{*item, byItem[item.ID]}, err
}

func (s *Service) answerWithItem(c *httpx.Context, item *store.Cipher) error {
	reply, err := s.showItem(s.DB.Read(c.Ctx()), auth.User(c), item)
	if err != nil {
		return err
	}
	return c.JSON(reply)
}

// appendColumns begins an item's object. The stored object always has members, which continue it.
func appendColumns(out []byte, item *store.Cipher, files []AttachmentReply) []byte {
	out = append(append(out, `{"id":"`...), item.ID.String()...)
	out = strconv.AppendInt(append(out, `","type":`...), int64(item.Type), 10)
	if item.FolderID == nil {
		out = append(out, `,"folderId":null`...)
	} else {
		out = append(append(append(out, `,"folderId":"`...), item.FolderID.String()...), '"')
	}
	out = strconv.AppendBool(append(out, `,"favorite":`...), item.Favorite)
	out = wire.AppendTime(append(out, `,"creationDate":`...), item.CreationDate)
	out = wire.AppendTime(append(out, `,"revisionDate":`...), item.RevisionDate)
	out = appendOptionalTime(append(out, `,"deletedDate":`...), item.DeletedDate)
	out = appendOptionalTime(append(out, `,"archivedDate":`...), item.ArchivedDate)
	if out = append(out, `,"attachments":`...); len(files) == 0 {
		out = append(out, "null"...)
	} else {
		encoded, _ := json.Marshal(files) // it holds only text, which cannot fail
		out = append(out, encoded...)
	}
	return append(out, `,"organizationId":null,"collectionIds":[],"organizationUseTotp":false,`+
		`"edit":true,"viewPassword":true,"permissions":{"delete":true,"restore":true},"object":"cipherDetails",`...)
}

func appendOptionalTime(out []byte, t *time.Time) []byte {
	if t == nil {
		return append(out, "null"...)
	}
	return wire.AppendTime(out, *t)
}

// Download streams a reply that holds a whole vault, read from one state of the database. It keeps a connection
// while the client reads, so one account gets only a few at a time.
func (s *Service) Download(c *httpx.Context, write func(tx *gorm.DB, out *bufio.Writer) error) error {
	return c.StreamJSON(func(out *bufio.Writer) error {
		return s.downloads.Do(c.Ctx(), auth.User(c).ID.String(), func() error {
			return s.DB.Snapshot(c.Ctx(), func(tx *gorm.DB) error { return write(tx, out) })
		})
	})
}

func (s *Service) listItems(c *httpx.Context) error {
	return s.Download(c, func(tx *gorm.DB, out *bufio.Writer) error {
		_, _ = out.WriteString(`{"object":"list","continuationToken":null,"data":`)
		return errors.Join(s.WriteItems(c, tx, auth.User(c), out), out.WriteByte('}'))
	})
}

// WriteItems writes owner's items as a JSON list, in two queries and without decoding any.
func (s *Service) WriteItems(c *httpx.Context, tx *gorm.DB, owner *store.User, out *bufio.Writer) (err error) {
	files, err := s.attachmentsByItem(attachments(tx, owner, true))
	if err != nil {
		return err
	}
	rows, err := access.Ciphers(tx, owner).
		Select(`"Id", "FolderId", "Type", "Favorite", "CreationDate", "RevisionDate", "DeletedDate", "ArchivedDate", "Data"`).Rows()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()

	hidden := typesHiddenFrom(c.Request.Header.Get("Bitwarden-Client-Version"))
	var (
		item    store.Cipher
		data    sql.RawBytes
		columns []byte
	)
	targets := []any{&item.ID, &item.FolderID, &item.Type, &item.Favorite, &item.CreationDate, &item.RevisionDate, &item.DeletedDate, &item.ArchivedDate, &data}
	_ = out.WriteByte('[')
	for separator := ""; rows.Next(); {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		if hidden[item.Type] {
			continue
		}
		columns = appendColumns(append(columns[:0], separator...), &item, files[item.ID])
		_, _ = out.Write(columns)
		if _, err := out.Write(data[len("{"):]); err != nil {
			return err
		}
		separator = ","
	}
	return errors.Join(rows.Err(), out.WriteByte(']'))
}

// typesHiddenFrom returns the item types that would break a client of that release.
func typesHiddenFrom(clientVersion string) map[int]bool {
	hidden := map[int]bool{}
	if release := semver.MajorMinor("v" + clientVersion); release != "" {
		for number, kind := range itemTypes {
			hidden[number] = kind.since != "" && semver.Compare(release, "v"+kind.since) < 0
		}
	}
	return hidden
}
