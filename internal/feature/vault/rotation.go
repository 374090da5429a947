package vault

import (
	"cmp"
	"fmt"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

var errEditedMeanwhile = httpx.Invalid("The rotation is out of date: the vault was edited on another device. " +
	"Nothing was changed: sync, then try again.")

// rewrite is the new ciphertext of an item or folder, made from the revision lastKnown.
type rewrite struct {
	id        uuid.UUID
	text      string
	lastKnown *time.Time
}

// PrepareRotation implements rotation.Part. Only ciphertext is replaced, so a move or a new favorite
// on another device survives.
func (s *Service) PrepareRotation(request *wire.Rotation, user *store.User) (func(tx *gorm.DB) error, error) {
	items := make([]rewrite, len(request.Data.Items))
	rewrapped := map[uuid.UUID]map[uuid.UUID]rewrap{}
	for index, raw := range request.Data.Items {
		item, err := readDraft(raw, user, s.now())
		if err == nil && item.lastKnownRevision == nil {
			err = httpx.Invalid("The field lastKnownRevisionDate is required.")
		}
		if err == nil && item.organizationID != nil {
			err = httpx.Invalid("It belongs to an organization, whose key is not rotated.")
		}
		if err != nil {
			return nil, httpx.Invalid("Item %d of the rotation: %s Nothing was changed.",
				index+1, httpx.Refusal(err).Message)
		}
		items[index] = rewrite{id: item.statedID, text: item.Data, lastKnown: item.lastKnownRevision}
		request.Data.Items[index] = nil // frees the raw JSON early
		rewrapped[item.statedID] = item.attachments
	}
	var folders []rewrite
	for _, folder := range request.Data.Folders {
		id := *cmp.Or(folder.ID.ID, &uuid.Nil)
		if id == uuid.Nil {
			continue // some clients include their "No folder" entry
		}
		if err := wire.ShortCiphertext("name", folder.Name); err != nil {
			return nil, err
		}
		lastKnown, _ := wire.ParseTime(folder.LastKnownRevision) // official clients do not send it
		folders = append(folders, rewrite{id, folder.Name, wire.Nullable(lastKnown)})
	}
	return func(tx *gorm.DB) error {
		if err := rotateAttachments(tx, user, rewrapped); err != nil {
			return fmt.Errorf("rotate the attachments: %w", err)
		}
		if err := s.admitRotation(tx, user, items); err != nil {
			return err
		}
		if err := s.rewriteAll("items", "Data", items, func() *gorm.DB { return access.Ciphers(tx, user) }); err != nil {
			return err
		}
		return s.withinFolderCeiling(tx, user, func() error {
			return s.rewriteAll("folders", "Name", folders, func() *gorm.DB { return access.Folders(tx, user) })
		})
	}, nil
}

// rotateAttachments requires a new key for every attachment. The server cannot tell whether an item kept its own key.
func rotateAttachments(tx *gorm.DB, user *store.User, rewrapped map[uuid.UUID]map[uuid.UUID]rewrap) error {
	var withFiles []uuid.UUID
	if err := access.Attachments(tx, user).Distinct().Pluck("CipherId", &withFiles).Error; err != nil {
		return err
	}
	for _, item := range withFiles {
		if err := rewrapAttachments(tx, access.Person(user), item, rewrapped[item], true); err != nil {
			return err
		}
	}
	return nil
}

func (s *Service) rewriteAll(what, column string, rewrites []rewrite, rows func() *gorm.DB) error {
	ids := wire.Map(rewrites, func(r rewrite) uuid.UUID { return r.id })
	if err := wire.CheckComplete(what, rows(), ids); err != nil {
		return err
	}
	var stored []struct {
		ID           uuid.UUID
		RevisionDate time.Time
	}
	if err := rows().Select(`"Id", "RevisionDate"`).Scan(&stored).Error; err != nil {
		return err
	}
	revisions := make(map[uuid.UUID]time.Time, len(stored))
	for _, row := range stored {
		revisions[row.ID] = row.RevisionDate
	}
	for _, rewrite := range rewrites {
		if isStale(rewrite.lastKnown, revisions[rewrite.id]) {
			return errEditedMeanwhile
		}
		columns := store.Columns{column: rewrite.text, "RevisionDate": s.nextRevision(revisions[rewrite.id])}
		if err := rows().Where(`"Id" = ?`, rewrite.id).Updates(columns).Error; err != nil {
			return fmt.Errorf("rotate the %s: %w", what, err)
		}
	}
	return nil
}
