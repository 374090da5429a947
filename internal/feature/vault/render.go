package vault

import (
	"encoding/hex"
	"encoding/json"
	"strconv"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// itemReply is an item as clients see it: its columns, followed by the stored JSON as it is.
type itemReply struct {
	access.Item
	attachments []AttachmentReply
}

// MarshalJSON implements json.Marshaler.
func (item itemReply) MarshalJSON() ([]byte, error) {
	return append(appendColumns(nil, &item.Item, item.attachments, nil), item.Data[len("{"):]...), nil
}

func (s *Service) showItems(tx *gorm.DB, items ...access.Item) ([]itemReply, error) {
	files, err := attachmentsOf(tx, items)
	replies := make([]itemReply, len(items))
	for i := 0; i < len(items) && err == nil; i++ {
		replies[i].Item = items[i]
		replies[i].attachments, err = s.showAttachments(files[items[i].ID])
	}
	return replies, err
}

func (s *Service) showItem(tx *gorm.DB, item *access.Item) (*itemReply, error) {
	replies, err := s.showItems(tx, *item)
	return &replies[0], err
}

func (s *Service) answerWithItem(c *httpx.Context, item *access.Item) error {
	reply, err := s.showItem(s.DB.Read(c.Ctx()), item)
	if err != nil {
		return err
	}
	return c.JSON(reply)
}

func (s *Service) answerWithItems(c *httpx.Context, items []access.Item) error {
	replies, err := s.showItems(s.DB.Read(c.Ctx()), items...)
	if err != nil {
		return err
	}
	return c.JSON(wire.NewList(replies))
}

// columnWriter writes the start of an item's JSON object. The stored object, which is never empty, continues it.
type columnWriter func(out []byte, item *access.Item, files []AttachmentReply, stored encoded) []byte

// appendColumns is the columnWriter for an item as one user has it.
func appendColumns(out []byte, item *access.Item, files []AttachmentReply, _ encoded) []byte {
	out = appendID(append(appendCommon(out, item, files), `,"folderId":`...), item.FolderID)
	out = strconv.AppendBool(append(out, `,"favorite":`...), item.Favorite)
	out = appendOptionalTime(append(out, `,"archivedDate":`...), item.ArchivedDate)
	if item.Member == nil {
		return append(out, `,"organizationId":null,"collectionIds":[],"organizationUseTotp":false,`+
			`"edit":true,"viewPassword":true,"permissions":{"delete":true,"restore":true},"object":"cipherDetails",`...)
	}
	return append(appendRights(appendSharing(out, item), item), `,"object":"cipherDetails",`...)
}

// appendOrganizationColumns is the columnWriter for the list of all of an organization's items. As on Bitwarden's
// server, it has nothing that depends on the user. python-vaultwarden refuses such members, and requires two others.
func appendOrganizationColumns(out []byte, item *access.Item, files []AttachmentReply, stored encoded) []byte {
	out = appendSharing(appendCommon(out, item, files), item)
	members := stored.members()
	if members["sshKey"] == nil {
		out = append(out, `,"sshKey":null`...)
	}
	if members["passwordHistory"] == nil {
		out = append(out, `,"passwordHistory":[]`...)
	}
	return append(out, `,"object":"cipherMiniDetails",`...)
}

func appendCommon(out []byte, item *access.Item, files []AttachmentReply) []byte {
	out = appendID(append(out, `{"id":`...), &item.ID)
	out = strconv.AppendInt(append(out, `,"type":`...), int64(item.Type), 10)
	out = wire.AppendTime(append(out, `,"creationDate":`...), item.CreationDate)
	out = wire.AppendTime(append(out, `,"revisionDate":`...), item.RevisionDate)
	out = appendOptionalTime(append(out, `,"deletedDate":`...), item.DeletedDate)
	out = append(out, `,"attachments":`...)
	if len(files) == 0 {
		return append(out, "null"...)
	}
	listed, _ := json.Marshal(files) // it holds only text, which cannot fail
	return append(out, listed...)
}

func appendSharing(out []byte, item *access.Item) []byte {
	out = appendID(append(out, `,"organizationId":`...), item.OrganizationID)
	out = append(out, `,"collectionIds":[`...)
	for i := range item.Collections {
		if i > 0 {
			out = append(out, ',')
		}
		out = appendID(out, &item.Collections[i])
	}
	return append(out, `],"organizationUseTotp":true`...)
}

func appendRights(out []byte, item *access.Item) []byte {
	out = strconv.AppendBool(append(out, `,"edit":`...), access.MayEdit(item))
	out = strconv.AppendBool(append(out, `,"viewPassword":`...), access.MaySeePasswords(item))
	if access.MayDelete(item) {
		return append(out, `,"permissions":{"delete":true,"restore":true}`...)
	}
	return append(out, `,"permissions":{"delete":false,"restore":false}`...)
}

// appendID avoids the allocation that uuid's String method would make for every id in a sync.
func appendID(out []byte, id *uuid.UUID) []byte {
	if id == nil {
		return append(out, "null"...)
	}
	out = hex.AppendEncode(append(out, '"'), id[:4])
	for _, group := range [...][]byte{id[4:6], id[6:8], id[8:10], id[10:]} {
		out = hex.AppendEncode(append(out, '-'), group)
	}
	return append(out, '"')
}

func appendOptionalTime(out []byte, t *time.Time) []byte {
	if t == nil {
		return append(out, "null"...)
	}
	return wire.AppendTime(out, *t)
}
