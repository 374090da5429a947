package server

import (
	"context"

	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/mds"
	"github.com/fidovault/fidovault/internal/feature/fido2"
	"github.com/fidovault/fidovault/internal/feature/site"
	"github.com/fidovault/fidovault/internal/feature/twofactor"
	"github.com/fidovault/fidovault/internal/ops/admin"
)

func (s *Server) mountAdmin(ctx context.Context) error {
	if err := s.openAccounts(ctx); err != nil {
		return err
	}
	s.Handle(httpx.Public, alive, "GET /admin/alive")
	admin.New(s.Core, s.features.fido2, s.features.twoFactor).Mount(s.Router)
	return site.MountConsole(s.Router, s.config)
}

// Admin wires the admin feature for a command. Only one that judges keys needs the FIDO metadata.
func Admin(ctx context.Context, base *core.Core, withMetadata bool) (_ *admin.Service, err error) {
	var models *mds.Catalog
	if withMetadata {
		if models, err = openModels(ctx, base, core.Options{}); err != nil {
			return nil, err
		}
	}
	keys := fido2.New(base, models)
	return admin.New(base, keys, twofactor.New(base, append(otherProviders(base, core.Options{}), keys)...)), nil
}
