package server

import (
	"context"

	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/mds"
	"github.com/fidovault/fidovault/internal/ops/admin"
	"github.com/fidovault/fidovault/internal/ops/vaultwarden"
)

// Admin wires the operator's actions for a command. Only a command that checks keys needs the FIDO metadata.
func Admin(ctx context.Context, base *core.Core, withMetadata bool) (_ *admin.Service, err error) {
	var models *mds.Catalog
	if withMetadata {
		if models, err = openModels(ctx, base, core.Options{}); err != nil {
			return nil, err
		}
	}
	return newFeatures(base, models, nil).Admin, nil
}

// ImportVaultwarden wires and runs the move from Vaultwarden.
func ImportVaultwarden(ctx context.Context, base *core.Core, opts vaultwarden.Options) (*vaultwarden.Report, error) {
	return vaultwarden.Import(ctx, base, newFeatures(base, nil, nil).providers, opts)
}
