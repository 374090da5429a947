package doctor

import (
	"context"
	"net/http"
	"slices"

	"github.com/fidovault/fidovault/assetlinks"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/ops/android"
)

func (c *checker) checkAssetLinks(ctx context.Context) {
	answer := c.get(ctx, config.Origin(c.URL)+android.LinksPath, nil)
	if answer.err != nil {
		c.fail("assetlinks.delivery", android.LinksPath+" gives "+answer.String()+".", "Pass that path to the web service.")
		return
	}
	for _, problem := range android.CheckDelivery(answer.status, answer.header) {
		c.fail("assetlinks.delivery", problem.Cause, problem.Fix)
	}
	if answer.status != http.StatusOK {
		return
	}
	wanted := c.androidApps()
	_, problems := android.CheckLinks(answer.body, wanted)
	for _, problem := range problems {
		c.fail("assetlinks.content", problem.Cause,
			problem.Fix+" Or let the web service answer, with the same FIDOVAULT_FIDO2_ANDROID_APPS as the api service.")
	}

	// Bitwarden's app uses keys through the connector page, so it works without the file.
	ownApps := slices.ContainsFunc(wanted, func(app assetlinks.App) bool { return app.String() != assetlinks.BitwardenApp })
	if ownApps && (c.URL.Scheme != "https" || c.URL.Port() != "") {
		address := "https://" + c.URL.Hostname() + android.LinksPath
		c.warn("assetlinks.port", "Android requests "+address+" on port 443, but the vault is not served there.",
			"Serve the same file there too.")
	}
	c.pass("assetlinks", "%s is served as JSON, without a redirect, and lists every configured app.", android.LinksPath)
}

func (c *checker) androidApps() (apps []assetlinks.App) {
	if c.server == nil {
		return nil
	}
	for _, text := range c.server.AndroidApps {
		if app, err := assetlinks.ParseApp(text); err == nil {
			apps = append(apps, app)
		}
	}
	return apps
}
