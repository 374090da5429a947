package core

import (
	"context"

	"github.com/fidovault/fidovault/internal/base/config"
)

const (
	urlSetting     = "LastServedURL"
	ownPathSetting = "LastServedVaultPath"
)

// RecordURL notes the URL that the server runs with, and where it serves its own web vault.
func (c *Core) RecordURL(ctx context.Context) error {
	if err := c.DB.SetSetting(ctx, ownPathSetting, c.Config.WebVault.OwnPath()); err != nil {
		return err
	}
	return c.DB.SetSetting(ctx, urlSetting, c.Config.URL.String())
}

// RecallURL gives a command that has no URL setting the one that the server last ran with,
// so that the links it prints work even if the server got its URL from flags.
// It does the same for the path of the built-in web vault.
func (c *Core) RecallURL(ctx context.Context) error {
	ownPath, err := c.DB.Setting(ctx, ownPathSetting)
	if err != nil {
		return err
	}
	if ownPath == config.SecondPath {
		c.Config.WebVault.Replaced = true
	}
	if !c.Config.URLGuessed {
		return nil
	}
	served, err := c.DB.Setting(ctx, urlSetting)
	if err != nil || served == "" {
		return err
	}
	address, err := config.ParseURL(served)
	if err == nil {
		c.Config.SetURL(address)
	}
	return err
}
