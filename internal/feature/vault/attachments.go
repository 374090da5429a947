package vault

import (
	"context"
	"fmt"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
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
	AdminItem    *itemReply `json:"cipherMiniResponse,omitempty"`
	Object       string     `json:"object"`
}

func (s *Service) uploadReply(file attachment, item *itemReply) uploadReply {
	url := s.Config.URL.String() + "/api/ciphers/" + file.CipherID.String() + "/attachment/" + file.ID.String()
	return uploadReply{
		AttachmentID: file.ID, URL: url, UploadType: directUpload, Item: item, Object: "attachment-fileUpload",
	}
}

// beginAttachment reserves a file. Until it has been uploaded, only this reply shows it.
func (s *Service) beginAttachment(c *httpx.Context) error {
	var request struct {
		Key       string   `json:"key"`
		FileName  string   `json:"fileName"`
		Size      wire.Int `json:"fileSize"`
		LastKnown string   `json:"lastKnownRevisionDate"`
		AsAdmin   bool     `json:"adminRequest"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	if err := wire.ShortCiphertext("key", request.Key); err != nil {
		return err
	}
	if err := wire.ShortCiphertext("fileName", request.FileName); err != nil {
		return err
	}
	lastKnown, _ := wire.ParseTime(request.LastKnown)
	view := access.OwnVault
	if request.AsAdmin {
		view = access.OrganizationView
	}
	added := attachment{
		Attachment: store.Attachment{CipherID: c.ID("id"), FileName: request.FileName, FileKey: request.Key},
	}
	item, err := s.reviseItem(c, view, func(ch *change, item *access.Item) error {
		// An older revision may have had another item key, under which this file could never be opened.
		if isStale(wire.Nullable(lastKnown), item.RevisionDate) {
			return errStale
		}
		var count int64
		if err := item.Owner().Attachments(ch.tx).Where(`"CipherId" = ?`, item.ID).Count(&count).Error; err != nil {
			return err
		}
		if count >= maxAttachmentsPerItem {
			return httpx.Invalid("An item can have at most %d attachments.", maxAttachmentsPerItem)
		}
		file, err := s.Files.ReserveFor(ch.tx, item.Owner().ID, int64(request.Size))
		if err != nil {
			return fmt.Errorf("reserve the file: %w", err)
		}
		added.ID, added.Size = file.ID, file.Size
		added.UserID, added.OrganizationID = item.UserID, item.OrganizationID
		if err := ch.audit(audit.AttachmentCreated, *item); err != nil {
			return err
		}
		return ch.tx.Create(&added.Attachment).Error
	})
	if err != nil {
		return err
	}
	shown, err := s.showAttachment(added)
	if err != nil {
		return err
	}
	item.attachments = append(item.attachments, shown)
	reply := s.uploadReply(added, item)
	if request.AsAdmin {
		reply.AdminItem = item
	}
	return c.JSON(reply)
}

func (s *Service) renewUpload(c *httpx.Context) error {
	file, err := s.pendingAttachment(c)
	if err != nil {
		return err
	}
	return c.JSON(s.uploadReply(*file, nil))
}

// uploadAttachment does not change the item's revision, because the client already has the one from beginAttachment.
func (s *Service) uploadAttachment(c *httpx.Context) error {
	file, err := s.pendingAttachment(c)
	if err != nil {
		return err
	}
	return s.Files.ReceiveWith(c, file.ID, func(ctx context.Context, markStored func(tx *gorm.DB) error) error {
		return s.writeWithin(ctx, c, access.EitherView, func(ch *change) error {
			if file.OrganizationID == nil {
				ch.syncOwnDevices()
				return markStored(ch.tx)
			}
			// Check again, because the user may have lost access during the upload.
			item, err := ch.FindOne(file.CipherID, access.MayEdit)
			if err != nil {
				return err
			}
			ch.touch(*file.OrganizationID)
			if err := ch.announce(bus.VaultChanged, *item); err != nil {
				return err
			}
			return markStored(ch.tx)
		})
	})
}

func (s *Service) getAttachment(c *httpx.Context, view access.View) error {
	tx := s.DB.Read(c.Ctx())
	item, err := access.ForReading(tx, auth.User(c), view).FindOne(c.ID("id"), access.MayRead)
	if err != nil {
		return err
	}
	shown, err := s.Attachment(tx, item.Owner(), item.ID, c.ID("attachment"))
	if err != nil {
		return err
	}
	return c.JSON(shown)
}

func (s *Service) deleteAttachment(c *httpx.Context, view access.View) error {
	item, err := s.reviseItem(c, view, func(ch *change, item *access.Item) error {
		row := item.Owner().Attachments(ch.tx).Where(`"Id" = ? AND "CipherId" = ?`, c.ID("attachment"), item.ID)
		if err := store.Affected(store.Delete(row), errNoAttachment); err != nil {
			return err
		}
		return ch.audit(audit.AttachmentDeleted, *item)
	})
	if err != nil {
		return err
	}
	return c.JSON(map[string]any{"cipher": item, "object": "deleteAttachment"})
}

// reviseItem runs work on the item in the path, and gives the item a new revision.
func (s *Service) reviseItem(
	c *httpx.Context, view access.View, work func(ch *change, item *access.Item) error,
) (reply *itemReply, err error) {
	err = s.write(c, view, func(ch *change) error {
		item, err := ch.FindOne(c.ID("id"), access.MayEdit)
		if err != nil {
			return err
		}
		if err := work(ch, item); err != nil {
			return err
		}
		item.RevisionDate = s.nextRevision(item.RevisionDate)
		if err := ch.update(store.Columns{"RevisionDate": item.RevisionDate}, *item); err != nil {
			return err
		}
		if reply, err = s.showItem(ch.tx, item); err != nil {
			return err
		}
		return ch.announce(bus.ItemUpdated, *item)
	})
	return reply, err
}

func (s *Service) pendingAttachment(c *httpx.Context) (*attachment, error) {
	tx := s.DB.Read(c.Ctx())
	item, err := access.ForReading(tx, auth.User(c), access.EitherView).FindOne(c.ID("id"), access.MayEdit)
	if err != nil {
		return nil, err
	}
	return findAttachment(tx, item.Owner(), item.ID, c.ID("attachment"), false)
}
