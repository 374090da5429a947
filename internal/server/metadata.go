package server

import (
	"context"
	"fmt"

	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/mds"
)

// openModels loads the FIDO metadata, or returns nil if the policy names none.
func openModels(ctx context.Context, base *core.Core, options core.Options) (*mds.Catalog, error) {
	policy := base.Config.Policy
	if policy.Metadata == "" {
		return nil, nil
	}
	models, err := mds.Open(ctx, mds.Options{
		Source: policy.Metadata, RootFile: policy.MetadataRoot, CacheDir: base.Config.DataDir,
		Transport: options.Transport, Clock: base.DB.Now, Log: base.Log,
	})
	if err != nil {
		return nil, fmt.Errorf("FIDOVAULT_POLICY_METADATA: %w", err)
	}
	return models, nil
}
