// Package vault keeps a user's items, attachments and folders. It checks their shape and never sees their content.
package vault

import (
	"github.com/fidovault/fidovault/internal/core"
	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/limit"
)

// Service is /api/ciphers and /api/folders.
type Service struct {
	*core.Core
	downloads *limit.Gate
}

// New returns the service.
func New(base *core.Core) *Service {
	return &Service{Core: base, downloads: limit.NewGate(4, 64)}
}

// Mount registers the routes. A change has one handler for the route with an id and for the one with a list.
func (s *Service) Mount(r *httpx.Router) {
	user := s.Auth.LoggedIn()
	r.Handle(user, s.listItems, "GET /api/ciphers")
	r.Handle(user, s.getItem, "GET /api/ciphers/:id", "GET /api/ciphers/:id/details")
	r.Handle(user, s.createItem, "POST /api/ciphers")
	r.Handle(user, s.createWrappedItem, "POST /api/ciphers/create")
	r.Handle(user, s.updateItem, "PUT /api/ciphers/:id", "POST /api/ciphers/:id")
	r.Handle(user, s.fileItem, "PUT /api/ciphers/:id/partial", "POST /api/ciphers/:id/partial")

	r.Handle(user, s.trash, "PUT /api/ciphers/:id/delete", "PUT /api/ciphers/delete")
	r.Handle(user, s.restore, "PUT /api/ciphers/:id/restore", "PUT /api/ciphers/restore")
	r.Handle(user, s.archive, "PUT /api/ciphers/:id/archive", "PUT /api/ciphers/archive")
	r.Handle(user, s.unarchive, "PUT /api/ciphers/:id/unarchive", "PUT /api/ciphers/unarchive")
	r.Handle(user, s.move, "PUT /api/ciphers/move", "POST /api/ciphers/move")
	r.Handle(user, s.deleteForGood, "DELETE /api/ciphers/:id", "POST /api/ciphers/:id/delete", "DELETE /api/ciphers", "POST /api/ciphers/delete")
	r.Handle(user, s.Heavy(s.importItems), "POST /api/ciphers/import")
	r.Handle(user, s.purge, "POST /api/ciphers/purge")

	r.Handle(user, s.beginAttachment, "POST /api/ciphers/:id/attachment/v2")
	r.Handle(user, s.renewUpload, "GET /api/ciphers/:id/attachment/:attachment/renew")
	r.Handle(user, s.uploadAttachment, "POST /api/ciphers/:id/attachment/:attachment")
	r.Handle(user, s.getAttachment, "GET /api/ciphers/:id/attachment/:attachment")
	r.Handle(user, s.deleteAttachment, "DELETE /api/ciphers/:id/attachment/:attachment", "POST /api/ciphers/:id/attachment/:attachment/delete")

	r.Handle(user, s.listFolders, "GET /api/folders")
	r.Handle(user, s.getFolder, "GET /api/folders/:id")
	r.Handle(user, s.createFolder, "POST /api/folders")
	r.Handle(user, s.renameFolder, "PUT /api/folders/:id", "POST /api/folders/:id")
	r.Handle(user, s.deleteFolders, "DELETE /api/folders/:id", "POST /api/folders/:id/delete", "DELETE /api/folders")
	r.Handle(user, s.deleteAllFolders, "DELETE /api/folders/all")
}
