package doctor

import (
	"context"
	"fmt"
	"time"

	"github.com/fidovault/fidovault/internal/feature/sso"
)

func (c *checker) checkSSO(ctx context.Context) {
	if !c.Settings.SSO.Enabled() {
		return
	}
	provider := sso.NewProvider(c.Settings, nil, time.Now)
	if err := provider.Check(ctx); err != nil {
		c.fail("sso.issuer", fmt.Sprintf("Single sign-on cannot start: %v.", err),
			`Check that the provider runs, and set FIDOVAULT_SSO_ISSUER to the "issuer" of its discovery document.`)
	}
	c.pass("sso", "The provider answers. Its client needs the redirect URI %s.", provider.RedirectURI())
}
