// Package vault stores personal and shared items, their attachments, and folders.
// It validates their shape and never sees their content.
package vault

import (
	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
)

// Service is /api/ciphers and /api/folders.
type Service struct {
	*core.Core
	downloads *limit.Gate
	items     *limit.Meter
}

// New returns the service.
func New(base *core.Core) *Service {
	return &Service{Core: base, downloads: limit.NewGate(4, 64), items: &limit.Meter{Ceiling: itemCeiling, Step: itemStep}}
}

// Mount registers the routes. Each change has one handler for both forms of its route: one id, or a list of ids.
func (s *Service) Mount(r *httpx.Router) {
	user := s.Auth.LoggedIn()
	manyIDs, manyItems := user.UpTo(maxSelectionBody), user.UpTo(maxImportBody)
	r.Handle(user, s.listItems, "GET /api/ciphers")
	r.Handle(user, inVault(s.getItem),
		"GET /api/ciphers/:id", "GET /api/ciphers/:id/details", "GET /api/ciphers/:id/full-details")
	r.Handle(user, s.createItem, "POST /api/ciphers")
	r.Handle(user, inVault(s.createWrappedItem), "POST /api/ciphers/create")
	r.Handle(user, inVault(s.updateItem), "PUT /api/ciphers/:id", "POST /api/ciphers/:id")
	r.Handle(user, s.updatePreference, "PUT /api/ciphers/:id/partial", "POST /api/ciphers/:id/partial")

	r.Handle(manyIDs, inVault(s.trash), "PUT /api/ciphers/:id/delete", "PUT /api/ciphers/delete")
	r.Handle(manyIDs, inVault(s.restore), "PUT /api/ciphers/:id/restore", "PUT /api/ciphers/restore")
	r.Handle(manyIDs, s.archive, "PUT /api/ciphers/:id/archive", "PUT /api/ciphers/archive")
	r.Handle(manyIDs, s.unarchive, "PUT /api/ciphers/:id/unarchive", "PUT /api/ciphers/unarchive")
	r.Handle(manyIDs, s.move, "PUT /api/ciphers/move", "POST /api/ciphers/move")
	r.Handle(manyIDs, inVault(s.deletePermanently),
		"DELETE /api/ciphers/:id", "POST /api/ciphers/:id/delete", "DELETE /api/ciphers", "POST /api/ciphers/delete")
	r.Handle(manyItems.ForImport(), s.LimitBulk(s.importItems), "POST /api/ciphers/import")
	r.Handle(s.Auth.WithProof(user), s.purge, "POST /api/ciphers/purge")

	r.Handle(user, s.beginAttachment, "POST /api/ciphers/:id/attachment/v2")
	r.Handle(user, s.renewUpload, "GET /api/ciphers/:id/attachment/:attachment/renew")
	r.Handle(user, s.uploadAttachment, "POST /api/ciphers/:id/attachment/:attachment")
	r.Handle(user, inVault(s.getAttachment), "GET /api/ciphers/:id/attachment/:attachment")
	r.Handle(user, inVault(s.deleteAttachment),
		"DELETE /api/ciphers/:id/attachment/:attachment", "POST /api/ciphers/:id/attachment/:attachment/delete")

	r.Handle(user, s.shareItem, "PUT /api/ciphers/:id/share", "POST /api/ciphers/:id/share")
	r.Handle(manyItems, s.LimitBulk(s.shareItems), "PUT /api/ciphers/share", "POST /api/ciphers/share")
	r.Handle(user, inVault(s.setCollections), "PUT /api/ciphers/:id/collections", "POST /api/ciphers/:id/collections")
	r.Handle(user, s.setCollectionsV2, "PUT /api/ciphers/:id/collections_v2", "POST /api/ciphers/:id/collections_v2")
	r.Handle(manyIDs, s.changeCollections, "POST /api/ciphers/bulk-collections")
	r.Handle(user, s.listOrganization(access.AllOf, appendOrganizationColumns), "GET /api/ciphers/organization-details")
	r.Handle(user, s.listOrganization(access.AssignedIn, appendColumns), "GET /api/ciphers/organization-details/assigned")
	r.Handle(manyItems.ForImport(), s.LimitBulk(s.importIntoOrganization), "POST /api/ciphers/import-organization")
	r.Handle(s.Member(access.Belong), s.exportOrganization, "GET /api/organizations/:org/export")

	r.Handle(user, inOrganizationView(s.getItem), "GET /api/ciphers/:id/admin")
	r.Handle(user, inOrganizationView(s.createWrappedItem), "POST /api/ciphers/admin")
	r.Handle(user, inOrganizationView(s.updateItem), "PUT /api/ciphers/:id/admin", "POST /api/ciphers/:id/admin")
	r.Handle(user, inOrganizationView(s.setCollections),
		"PUT /api/ciphers/:id/collections-admin", "POST /api/ciphers/:id/collections-admin")
	r.Handle(manyIDs, inOrganizationView(s.trash), "PUT /api/ciphers/:id/delete-admin", "PUT /api/ciphers/delete-admin")
	r.Handle(manyIDs, inOrganizationView(s.restore), "PUT /api/ciphers/:id/restore-admin", "PUT /api/ciphers/restore-admin")
	r.Handle(manyIDs, inOrganizationView(s.deletePermanently),
		"DELETE /api/ciphers/:id/admin", "POST /api/ciphers/:id/delete-admin",
		"DELETE /api/ciphers/admin", "POST /api/ciphers/delete-admin")
	r.Handle(user, inOrganizationView(s.getAttachment), "GET /api/ciphers/:id/attachment/:attachment/admin")
	r.Handle(user, inOrganizationView(s.deleteAttachment),
		"DELETE /api/ciphers/:id/attachment/:attachment/admin", "POST /api/ciphers/:id/attachment/:attachment/delete-admin")

	r.Handle(user, s.LimitList(s.listFolders), "GET /api/folders")
	r.Handle(user, s.getFolder, "GET /api/folders/:id")
	r.Handle(user, s.createFolder, "POST /api/folders")
	r.Handle(user, s.renameFolder, "PUT /api/folders/:id", "POST /api/folders/:id")
	r.Handle(manyIDs, s.deleteFolders, "DELETE /api/folders/:id", "POST /api/folders/:id/delete", "DELETE /api/folders")
	r.Handle(user, s.deleteAllFolders, "DELETE /api/folders/all")
}

// viewHandler serves a route and its admin form, which differ only in who may access which items.
type viewHandler func(c *httpx.Context, view access.View) error

func inVault(handle viewHandler) httpx.Handler {
	return func(c *httpx.Context) error { return handle(c, access.OwnVault) }
}

func inOrganizationView(handle viewHandler) httpx.Handler {
	return func(c *httpx.Context) error { return handle(c, access.OrganizationView) }
}
