package doctor

import (
	"context"
	"net/http"
	"slices"

	"github.com/fidovault/fidovault/assetlinks"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/ops/android"
)

func (e *checker) checkAssetLinks(ctx context.Context) {
	answer := e.get(ctx, config.Origin(e.URL)+android.LinksPath, nil)
	if answer.err != nil {
		e.fail("assetlinks.delivery", android.LinksPath+" gives "+answer.String()+".", "Pass that path to the web service.")
		return
	}
	for _, problem := range android.CheckDelivery(answer.status, answer.header) {
		e.fail("assetlinks.delivery", problem.Cause, problem.Fix)
	}
	if answer.status != http.StatusOK {
		return
	}
	wanted := e.androidApps()
	_, problems := android.CheckLinks(answer.body, wanted)
	for _, problem := range problems {
		e.fail("assetlinks.content", problem.Cause,
			problem.Fix+" Or let the web service answer, with the same FIDOVAULT_FIDO2_ANDROID_APPS as the api service.")
	}

	// Bitwarden's app signs in the connector page, so it works without the file.
	ownApps := slices.ContainsFunc(wanted, func(app assetlinks.App) bool { return app.String() != assetlinks.BitwardenApp })
	if ownApps && (e.URL.Scheme != "https" || e.URL.Port() != "") {
		place := "https://" + e.URL.Hostname() + android.LinksPath
		e.warn("assetlinks.port", "Android asks for "+place+", on port 443, which is not where the vault is.", "Serve the same file there too.")
	}
	e.pass("assetlinks", "%s is served as JSON, without a redirect, and lists every configured app.", android.LinksPath)
}

func (e *checker) androidApps() (apps []assetlinks.App) {
	if e.server == nil {
		return nil
	}
	for _, text := range e.server.AndroidApps {
		if app, err := assetlinks.ParseApp(text); err == nil {
			apps = append(apps, app)
		}
	}
	return apps
}
