package vaultwarden

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/send"
)

const sendOfFile = 1

// file is encrypted content that is still in Vaultwarden's folder.
type file struct {
	store.File
	folder, name string
}

// open stays inside the folder, whatever name the database holds.
func (f *file) open() (*os.File, error) { return os.OpenInRoot(f.folder, f.name) }

// planFile returns the id under which a file will be stored. A file that exists but cannot be read stops the
// import, because the operator can correct its permissions and need not lose it.
func (p *plan) planFile(folder string, parent uuid.UUID, name string, owner uuid.UUID) (id uuid.UUID, found bool) {
	planned := file{
		File:   store.File{ID: uuid.New(), OwnerID: owner, CreationDate: p.now},
		folder: folder, name: filepath.Join(parent.String(), name),
	}
	content, err := planned.open()
	if errors.Is(err, fs.ErrNotExist) {
		return uuid.Nil, false
	}
	if err == nil {
		defer content.Close()
		var info fs.FileInfo
		if info, err = content.Stat(); err == nil {
			planned.Size = info.Size()
		}
	}
	p.unreadable = cmp.Or(p.unreadable, err)
	p.files = append(p.files, planned)
	return planned.ID, true
}

func (p *plan) planAttachments() {
	folder := cmp.Or(p.opts.AttachmentsDir, filepath.Join(p.opts.DataDir, "attachments"))
	if _, err := os.Stat(folder); err != nil && len(p.from.attachments) > 0 {
		p.unreadable = fmt.Errorf("the attachments are not where expected (%w): name their folder with --from-attachments", err)
	}
	for _, old := range p.from.attachments {
		item := p.items.get(old.CipherUUID)
		if item == nil {
			continue
		}
		owner := *cmp.Or(item.OrganizationID, item.UserID)
		id, found := p.planFile(folder, item.ID, old.ID, owner)
		if !found {
			p.skip("An attachment of item %s of %s: its file is not in %s.", item.ID, p.nameOf(owner), folder)
			continue
		}
		p.attachments = append(p.attachments, store.Attachment{
			ID: id, UserID: item.UserID, OrganizationID: item.OrganizationID, CipherID: item.ID,
			FileName: old.FileName, FileKey: old.Akey,
		})
	}
}

func (p *plan) planSends() {
	folder := cmp.Or(p.opts.SendsDir, filepath.Join(p.opts.DataDir, "sends"))
	for _, old := range p.from.sends {
		var data struct {
			ID, Text, FileName string
			Hidden             bool
		}
		if !old.DeletionDate.After(p.now) {
			continue // Vaultwarden would have deleted it too
		}
		if p.users.get(old.UserUUID) == nil || json.Unmarshal([]byte(old.Data), &data) != nil {
			p.skip("Send %s of %s: its owner is not imported, or it cannot be read.", old.UUID, p.nameOf(old.UserUUID))
			continue
		}
		row := store.Send{
			ID: old.UUID, UserID: old.UserUUID, Type: old.Atype, SendKey: old.Akey,
			Disabled: old.Disabled, HideEmail: old.HideEmail,
			AccessCount: old.AccessCount, MaxAccessCount: old.MaxAccessCount, RevisionDate: instant(old.RevisionDate),
			ExpirationDate: optionalInstant(old.ExpirationDate), DeletionDate: instant(old.DeletionDate),
			Data: send.Content(old.Name, old.Notes, data.Text, data.Hidden, data.FileName),
		}
		if len(old.PasswordHash) > 0 {
			row.PasswordHash = auth.SharedPasswordHash(old.PasswordIter, old.PasswordSalt, old.PasswordHash)
		}
		if old.Atype == sendOfFile {
			id, found := p.planFile(folder, old.UUID, data.ID, old.UserUUID)
			if !found {
				p.skip("Send %s of %s: its file is not in %s.", old.UUID, p.nameOf(old.UserUUID), folder)
				continue
			}
			row.FileID = &id
		}
		p.sends = append(p.sends, row)
	}
}
