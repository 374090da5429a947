package vault

import (
	"cmp"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/access"
	"github.com/fidovault/fidovault/internal/auth"
	"github.com/fidovault/fidovault/internal/bus"
	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/store"
	"github.com/fidovault/fidovault/internal/wire"
)

const (
	maxAttachmentsPerItem = 100
	// directUpload tells a client to post the file to us, and not to Azure.
	directUpload = 0
)

var errNoAttachment = httpx.NotFound("Attachment")

type uploadReply struct {
	AttachmentID uuid.UUID  `json:"attachmentId"`
	URL          string     `json:"url"`
	UploadType   int        `json:"fileUploadType"`
	Item         *itemReply `json:"cipherResponse"`
	Object       string     `json:"object"`
}

func (s *Service) uploadReply(file attachment, item *itemReply) uploadReply {
	url := s.Config.URL.String() + "/api/ciphers/" + file.CipherID.String() + "/attachment/" + file.ID.String()
	return uploadReply{file.ID, url, directUpload, item, "attachment-fileUpload"}
}

// beginAttachment reserves a file. Until it has been uploaded, only this reply shows it.
func (s *Service) beginAttachment(c *httpx.Context) error {
	var request struct {
		Key       string   `json:"key"`
		FileName  string   `json:"fileName"`
		Size      wire.Int `json:"fileSize"`
		LastKnown string   `json:"lastKnownRevisionDate"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	if err := cmp.Or(wire.ShortCiphertext("key", request.Key), wire.ShortCiphertext("fileName", request.FileName)); err != nil {
		return err
	}
	lastKnown, _ := wire.ParseTime(request.LastKnown)
	user := auth.User(c)
	added := attachment{Attachment: store.Attachment{UserID: &user.ID, CipherID: c.ID("id"), FileName: request.FileName, FileKey: request.Key}}
	item, err := s.reviseItem(c, func(tx *gorm.DB, item *store.Cipher) error {
		// An older revision may have had another item key, under which this file could never be opened.
		if isStale(wire.Nullable(lastKnown), item.RevisionDate) {
			return errStale
		}
		var count int64
		if err := access.Attachments(tx, user).Where(`"CipherId" = ?`, item.ID).Count(&count).Error; err != nil {
			return err
		}
		if count >= maxAttachmentsPerItem {
			return httpx.Invalid("An item can have at most %d attachments.", maxAttachmentsPerItem)
		}
		file, err := s.Files.Reserve(tx, user, int64(request.Size))
		if err != nil {
			return err
		}
		added.ID, added.Size = file.ID, file.Size
		return tx.Create(&added.Attachment).Error
	})
	if err != nil {
		return err
	}
	shown, err := s.showAttachment(added)
	if err != nil {
		return err
	}
	item.attachments = append(item.attachments, shown)
	return c.JSON(s.uploadReply(added, item))
}

func (s *Service) renewUpload(c *httpx.Context) error {
	file, err := s.pendingAttachment(c)
	if err != nil {
		return err
	}
	return c.JSON(s.uploadReply(*file, nil))
}

// uploadAttachment leaves the item's revision, which the uploader already holds from beginAttachment.
func (s *Service) uploadAttachment(c *httpx.Context) error {
	file, err := s.pendingAttachment(c)
	if err != nil {
		return err
	}
	if err := s.Files.Receive(c, file.ID); err != nil {
		return err
	}
	s.Notify(c, auth.User(c), bus.VaultChanged)
	return nil
}

func (s *Service) getAttachment(c *httpx.Context) error {
	shown, err := s.Attachment(s.DB.Read(c.Ctx()), auth.User(c), c.ID("id"), c.ID("attachment"))
	if err != nil {
		return err
	}
	return c.JSON(shown)
}

func (s *Service) deleteAttachment(c *httpx.Context) error {
	item, err := s.reviseItem(c, func(tx *gorm.DB, item *store.Cipher) error {
		return store.Affected(store.Delete(access.Attachments(tx, auth.User(c)).
			Where(`"Id" = ? AND "CipherId" = ?`, c.ID("attachment"), item.ID)), errNoAttachment)
	})
	if err != nil {
		return err
	}
	return c.JSON(map[string]any{"cipher": item, "object": "deleteAttachment"})
}

// reviseItem runs change on the item in the path, and gives that a new revision.
func (s *Service) reviseItem(c *httpx.Context, change func(tx *gorm.DB, item *store.Cipher) error) (reply *itemReply, err error) {
	user := auth.User(c)
	err = s.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) error {
		item, err := findItem(tx, user, c.ID("id"))
		if err != nil {
			return err
		}
		if err := change(tx, item); err != nil {
			return err
		}
		item.RevisionDate = s.nextRevision(item.RevisionDate)
		if err := access.Ciphers(tx, user).Where(`"Id" = ?`, item.ID).Update("RevisionDate", item.RevisionDate).Error; err != nil {
			return err
		}
		reply, err = s.showItem(tx, user, item)
		return err
	})
	if err == nil {
		s.NotifyOf(c, user, bus.ItemUpdated, reply.ID, reply.RevisionDate)
	}
	return reply, err
}

func (s *Service) pendingAttachment(c *httpx.Context) (*attachment, error) {
	return store.One[attachment](attachments(s.DB.Read(c.Ctx()), auth.User(c), false).
		Where(`"Attachment"."Id" = ? AND "CipherId" = ?`, c.ID("attachment"), c.ID("id")), errNoAttachment)
}
