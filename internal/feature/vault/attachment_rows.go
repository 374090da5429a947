package vault

import (
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/files"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// attachment is a row with the size of its file.
type attachment struct {
	store.Attachment
	Size int64
}

// AttachmentReply is an attachment as clients see it. The mobile apps need the size as text.
type AttachmentReply struct {
	ID       uuid.UUID `json:"id"`
	URL      string    `json:"url"`
	FileName string    `json:"fileName"`
	Key      string    `json:"key,omitempty"`
	Size     string    `json:"size"`
	SizeName string    `json:"sizeName"`
	Object   string    `json:"object"`
}

// withFiles narrows a query on attachments to those that are stored, or to those that wait for their upload.
func withFiles(attachments *gorm.DB, stored bool) *gorm.DB {
	return attachments.Select(`"Attachment".*, "File"."Size"`).
		Joins(`JOIN "File" ON "File"."Id" = "Attachment"."Id"`).Where(`"File"."Stored" = ?`, stored)
}

func (s *Service) showAttachment(file attachment) (AttachmentReply, error) {
	url, err := s.Files.Link(file.ID)
	if err != nil {
		return AttachmentReply{}, fmt.Errorf("create the download link: %w", err)
	}
	return AttachmentReply{
		ID: file.ID, URL: url, FileName: file.FileName, Key: file.FileKey,
		Size: strconv.FormatInt(file.Size, 10), SizeName: files.SizeName(file.Size), Object: "attachment",
	}, nil
}

func (s *Service) showAttachments(files []attachment) (shown []AttachmentReply, err error) {
	for _, file := range files {
		reply, err := s.showAttachment(file)
		if err != nil {
			return nil, err
		}
		shown = append(shown, reply)
	}
	return shown, nil
}

// gatherAttachments lists the stored attachments of a query under their items, oldest first.
func gatherAttachments(attachments *gorm.DB, byItem map[uuid.UUID][]attachment) *gorm.DB {
	var rows []attachment
	result := withFiles(attachments, true).Order(`"File"."CreationDate"`).Find(&rows)
	for _, row := range rows {
		byItem[row.CipherID] = append(byItem[row.CipherID], row)
	}
	return result
}

func attachmentsOf(tx *gorm.DB, items []access.Item) (map[uuid.UUID][]attachment, error) {
	byItem := map[uuid.UUID][]attachment{}
	return byItem, eachBatch(items, func(owner access.Owner, ids []uuid.UUID) *gorm.DB {
		return gatherAttachments(owner.Attachments(tx).Where(`"CipherId" IN ?`, ids), byItem)
	})
}

func findAttachment(tx *gorm.DB, owner access.Owner, itemID, id uuid.UUID, stored bool) (*attachment, error) {
	query := withFiles(owner.Attachments(tx), stored).Where(`"Attachment"."Id" = ? AND "CipherId" = ?`, id, itemID)
	return store.One[attachment](query, errNoAttachment)
}

// Attachment describes one of owner's attachments, with a new download link. The caller must check access first.
func (s *Service) Attachment(tx *gorm.DB, owner access.Owner, itemID, id uuid.UUID) (AttachmentReply, error) {
	file, err := findAttachment(tx, owner, itemID, id, true)
	if err != nil {
		return AttachmentReply{}, err
	}
	return s.showAttachment(*file)
}

// rewrap is an attachment's name and key, encrypted again by an edit or a key rotation.
type rewrap struct{ fileName, key string }

var rewrapShape = object([]member{required("fileName", secret), optional("key", secret)})

// rewraps reads attachments2, an object keyed by attachment id.
func rewraps(path string, value encoded) (any, error) {
	if !value.isObject() {
		return nil, mustBe(path, "an object")
	}
	read := map[uuid.UUID]rewrap{}
	for name, entry := range value.members() {
		checked, err := rewrapShape(join(path, name), entry)
		if err != nil {
			return nil, err
		}
		fields, _ := checked.(map[string]any)
		fileName, _ := fields["fileName"].(string)
		key, _ := fields["key"].(string)
		if len(fileName)+len(key) > wire.MaxKeyText {
			return nil, mustBe(join(path, name), "shorter")
		}
		if id, err := uuid.Parse(name); err == nil && key != "" {
			read[id] = rewrap{fileName, key}
		}
	}
	return read, nil
}

// rewrapAttachments stores the new names and keys of an item's attachments. If the item's key changes, the request
// must include every attachment, or the missing ones could never be decrypted. Unfinished uploads are deleted instead.
func rewrapAttachments(
	tx *gorm.DB, owner access.Owner, itemID uuid.UUID, rewrapped map[uuid.UUID]rewrap, keyChanges bool,
) error {
	if len(rewrapped) == 0 && !keyChanges {
		return nil
	}
	for _, stored := range []bool{true, false} {
		var rows []attachment
		if err := withFiles(owner.Attachments(tx), stored).Where(`"CipherId" = ?`, itemID).Find(&rows).Error; err != nil {
			return err
		}
		for _, row := range rows {
			query := owner.Attachments(tx).Where(`"Id" = ?`, row.ID)
			switch fresh, given := rewrapped[row.ID]; {
			case given:
				query = query.Updates(store.Columns{"FileName": fresh.fileName, "FileKey": fresh.key})
			case keyChanges && stored:
				return httpx.Invalid("An item's attachments must be encrypted again together with the item. " +
					"Nothing was changed: sync, then try again.")
			case keyChanges:
				query = store.Delete(query)
			}
			if query.Error != nil {
				return query.Error
			}
		}
	}
	return nil
}

// itemKey returns the item's own encrypted key from its stored JSON, or "". That key encrypts the attachments' keys.
func itemKey(data string) string {
	var item struct{ Key string }
	_ = json.Unmarshal([]byte(data), &item) // we wrote it
	return item.Key
}
