package core

import (
	"context"

	"github.com/fidovault/fidovault/internal/base/config"
)

const urlSetting = "LastServedURL"

// RecordURL notes the URL that the server runs with.
func (c *Core) RecordURL(ctx context.Context) error {
	return c.DB.SetSetting(ctx, urlSetting, c.Config.URL.String())
}

// RecallURL gives a command that has no URL setting the one that the server last ran with,
// so that the links it prints work even if the server got its URL from flags.
func (c *Core) RecallURL(ctx context.Context) error {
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
