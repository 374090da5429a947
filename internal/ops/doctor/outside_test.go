package doctor_test

import (
	"net/http"
	"net/http/httputil"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/fidovault/fidovault/assetlinks"
)

const linksPath = "/.well-known/assetlinks.json"

var ownApp = env{"FIDOVAULT_FIDO2_ANDROID_APPS": assetlinks.App{Package: "com.example.vault"}.String()}

func answer(status int, contentType, body string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", contentType)
		w.WriteHeader(status)
		_, _ = w.Write([]byte(body))
	})
}

func TestURL(t *testing.T) {
	for _, c := range []struct{ configured, used, want, words string }{
		{"https://vault.example.org", publicURL, "failed url.host", "its RP ID is vault.example.org"},
		{publicURL, publicURL + ":8443", "failed url.port", "on port 8443, but FIDOVAULT_URL says 443"},
		{"http://" + host, publicURL, "failed url.scheme", "Set FIDOVAULT_URL=" + publicURL},
		{publicURL, "https://127.0.0.1", "failed url.host", "Use " + publicURL + " in clients."},
		{publicURL + "/vault", publicURL, "failed url.path", "Use " + publicURL + "/vault"},
		{publicURL, publicURL + "/vault", "failed url.path", "path is /, not /vault/"},
		{"https://127.0.0.1", "https://127.0.0.1", "failed url.ip-address", "127.0.0.1"},
	} {
		d := deploy(t, env{"FIDOVAULT_URL": c.configured})
		d.url = c.used
		assert.Contains(t, expect(t, d.check(), c.want), c.words)
	}

	findings := map[string]string{"http://" + host: "failed url.http", "http://localhost:8080": "warning url.local-http"}
	for address, want := range findings {
		d := deploy(t, env{"FIDOVAULT_URL": address, "FIDOVAULT_TRUSTED_PROXIES": ""})
		expect(t, d.checkAt(d.serverAddress()), want)
	}

	d := deploy(t, env{"FIDOVAULT_FIDO2_ORIGINS": "https://vault.example.org,https://eu." + host})
	d.url = "https://eu." + host
	expect(t, d.check())
	d.url = "https://vault.example.org"
	expect(t, d.check(), "warning url.rp-id")
	expect(t, d.checkHandler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, publicURL+r.URL.Path, http.StatusMovedPermanently)
	})), "failed url.redirect")

	d = deploy(t, env{"FIDOVAULT_URL": publicURL + "/vault"})
	d.rewrite = func(r *httputil.ProxyRequest) { r.Out.URL.Path = strings.TrimPrefix(r.Out.URL.Path, "/vault") }
	expect(t, d.check(), "failed url.path-stripped")
}

func TestClock(t *testing.T) {
	d := deploy(t, nil)
	d.server.Advance(3 * time.Minute)
	assert.Contains(t, expect(t, d.check(), "warning clock.drifting"), "ahead of")
	d.server.Advance(-time.Hour)
	assert.Contains(t, expect(t, d.check(), "failed clock.wrong"), "behind")
}

func TestServices(t *testing.T) {
	d := deploy(t, nil)
	down := d.proxyTo("http://" + closedAddress())
	for _, c := range []struct {
		path        string
		handler     http.Handler
		want, words string
	}{
		{"/identity/alive", down, "failed services.down", "fidovault serve identity"},
		{"/api/alive", answer(http.StatusUnauthorized, "text/plain", ""), "failed services.blocked", "api service"},
		{"/connector-parents.json", http.NotFoundHandler(), "failed services.misrouted", "web service"},
		{"/alive", answer(http.StatusOK, "text/html", "<h1>Welcome\x1b[2J"), "failed services.misrouted", "Welcome"},
		{"/events/alive", http.NotFoundHandler(), "warning services.misrouted", "docker/setup"},
		{"/sso/alive", down, "warning services.down", "Single sign-on cannot work"},
		{"/api/diagnostics", http.NotFoundHandler(), "failed services.diagnostics", "/api/diagnostics"},
	} {
		d.intercept = map[string]http.Handler{c.path: c.handler}
		words := expect(t, d.check(), c.want)
		assert.Contains(t, words, c.words)
		assert.NotContains(t, words, "\x1b")
	}
	d.intercept = map[string]http.Handler{"/admin/alive": answer(http.StatusForbidden, "text/plain", "")}
	expect(t, d.check())
	expect(t, d.checkHandler(down), "failed services.down", "failed services.down", "failed services.down",
		"failed services.down", "failed services.down", "failed services.down",
		"warning services.down", "warning services.down", "warning services.down", "failed assetlinks.delivery")
}

func TestProxy(t *testing.T) {
	passOn := func(r *httputil.ProxyRequest) { r.Out.Header["X-Forwarded-For"] = r.In.Header["X-Forwarded-For"] }
	appendTo := func(r *httputil.ProxyRequest) { passOn(r); r.SetXForwarded() }

	t.Run("not trusted", func(t *testing.T) {
		d := deploy(t, env{"FIDOVAULT_TRUSTED_PROXIES": ""})
		assert.Contains(t, expect(t, d.check(), "failed proxy.untrusted"), "Add 127.0.0.1")
	})
	t.Run("the second of two is not trusted", func(t *testing.T) {
		d := deploy(t, nil)
		d.rewrite = func(r *httputil.ProxyRequest) { r.Out.Header.Add("X-Forwarded-For", "127.0.0.9") }
		assert.Contains(t, expect(t, d.check(), "failed proxy.untrusted"), "Add 127.0.0.9")
	})
	t.Run("sends no address", func(t *testing.T) {
		d := deploy(t, nil)
		d.rewrite = func(r *httputil.ProxyRequest) { r.Out.Header.Del("X-Forwarded-For") }
		expect(t, d.check(), "failed proxy.no-header")
		d.rewrite = passOn
		expect(t, d.check(), "failed proxy.no-header", "failed proxy.forged")
	})
	t.Run("appends, and the doctor has its address", func(t *testing.T) {
		d := deploy(t, nil)
		d.rewrite = appendTo
		expect(t, d.check(), "warning proxy.forged-locally")
	})
	t.Run("appends, from an address of its own", func(t *testing.T) {
		d := deploy(t, env{"FIDOVAULT_TRUSTED_PROXIES": "127.0.0.2"})
		d.callFromElsewhere()
		d.rewrite = appendTo
		expect(t, d.check())
	})
	t.Run("stands behind a forwarder", func(t *testing.T) {
		d := deploy(t, nil)
		d.rewrite = func(r *httputil.ProxyRequest) { r.Out.Header.Set("X-Forwarded-For", "127.0.0.9") }
		expect(t, d.check(), "warning proxy.address-hidden")
	})
	t.Run("replaces Host", func(t *testing.T) {
		d := deploy(t, env{"FIDOVAULT_FIDO2_ORIGINS": "https://eu." + host})
		d.rewrite = func(r *httputil.ProxyRequest) { r.Out.Host = "" }
		expect(t, d.check(), "failed proxy.host")
	})
}

func TestAssetLinks(t *testing.T) {
	d, other := deploy(t, ownApp), deploy(t, nil)
	expect(t, d.check())
	for words, handler := range map[string]http.Handler{
		"follows no redirect": http.RedirectHandler("/links.json", http.StatusFound),
		"status 404":          http.NotFoundHandler(),
		"no answer":           http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }),
	} {
		d.intercept[linksPath] = handler
		assert.Contains(t, expect(t, d.check(), "failed assetlinks.delivery"), words)
	}
	d.intercept[linksPath] = d.proxyTo(other.server.Address)
	assert.Contains(t, expect(t, d.check(), "failed assetlinks.content"), "com.example.vault is not listed")

	other.respond = func(header http.Header) { header.Set("Content-Type", "text/plain") }
	assert.Contains(t, expect(t, other.check(), "failed assetlinks.delivery"), "text/plain")

	onPort := deploy(t, env{
		"FIDOVAULT_URL": publicURL + ":8443", "FIDOVAULT_FIDO2_ANDROID_APPS": ownApp["FIDOVAULT_FIDO2_ANDROID_APPS"],
	})
	expect(t, onPort.check(), "warning assetlinks.port")
}

func TestFraming(t *testing.T) {
	const policy = "Content-Security-Policy"
	d := deploy(t, nil)
	for _, c := range []struct {
		change func(http.Header)
		want   []string
	}{
		{func(h http.Header) { h.Add(policy, "upgrade-insecure-requests") }, nil},
		{func(h http.Header) { h.Add(policy, "frame-ancestors chrome-extension: file: bw-desktop-file://*") }, nil},
		{func(h http.Header) { h.Add(policy, "img-src *; Frame-Ancestors 'self'") }, []string{"failed framing.policy"}},
		{func(h http.Header) { h.Set(policy, "frame-ancestors *") }, []string{"failed framing.policy"}},
		{func(h http.Header) { h.Set("X-Frame-Options", "SAMEORIGIN") }, []string{"warning framing.frame-options"}},
		{func(h http.Header) { h.Set("X-Frame-Options", "DENY"); h.Del(policy) }, []string{"failed framing.frame-options"}},
		{func(h http.Header) { h.Del(policy) }, []string{"warning framing.open"}},
	} {
		d.respond = c.change
		expect(t, d.check(), c.want...)
	}

	d = deploy(t, nil)
	d.intercept["/webauthn-connector.html"] = http.NotFoundHandler()
	expect(t, d.check(), "failed framing.missing")

	web := deploy(t, env{"FIDOVAULT_URL": "https://vault.example.org"})
	d.intercept = map[string]http.Handler{"/connector-parents.json": d.proxyTo(web.server.Address)}
	expect(t, d.check(), "failed framing.origins")
}
