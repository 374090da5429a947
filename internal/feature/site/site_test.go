package site_test

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/feature/site"
)

const hashedScript = "app/main.0123456789abcdef0123.js"

func mount(t *testing.T, vaultDir string) (*httpx.Router, error) {
	t.Helper()
	cfg, err := config.Load(nil, []string{"FIDOVAULT_URL=https://example.com/team", "FIDOVAULT_WEB_VAULT_DIR=" + vaultDir})
	require.NoError(t, err)
	router := httpx.NewRouter(cfg, slog.New(slog.DiscardHandler))
	return router, site.Mount(router, cfg)
}

func serving(t *testing.T, vaultDir string) *httpx.Router {
	t.Helper()
	router, err := mount(t, vaultDir)
	require.NoError(t, err)
	return router
}

func ask(router http.Handler, method, path, etag string) *httptest.ResponseRecorder {
	request := httptest.NewRequestWithContext(context.Background(), method, "/team"+path, nil)
	reply := httptest.NewRecorder()
	request.Header.Set("If-None-Match", etag)
	router.ServeHTTP(reply, request)
	return reply
}

func get(router http.Handler, path string) *httptest.ResponseRecorder {
	return ask(router, http.MethodGet, path, "")
}

// folderWith makes files that each hold "copy of" and their name.
func folderWith(t *testing.T, names ...string) string {
	t.Helper()
	dir := t.TempDir()
	for _, name := range names {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte("copy of "+name), 0o600))
	}
	return dir
}

func TestThePortalIsInTheWebVault(t *testing.T) {
	router := serving(t, "")
	for _, path := range []string{"/portal", "/portal/"} {
		reply := get(router, path)
		assert.Equal(t, http.StatusFound, reply.Code)
		assert.Equal(t, "/team/#/organizations", reply.Header().Get("Location"))
	}
}

func TestACopyTakesThePlaceOfTheWebVault(t *testing.T) {
	dir := folderWith(t, "index.html", hashedScript, "sdk.wasm",
		"sso-connector.html", "webauthn-connector.html", "app-id.json")
	router := serving(t, dir)

	page := get(router, "/")
	assert.Equal(t, http.StatusOK, page.Code)
	assert.Equal(t, "copy of index.html", page.Body.String())
	assert.Equal(t, "no-cache", page.Header().Get("Cache-Control"))
	assert.Contains(t, page.Header().Get("Content-Security-Policy"), "script-src 'self' 'wasm-unsafe-eval';")
	assert.Equal(t, http.StatusNotModified, ask(router, http.MethodGet, "/", page.Header().Get("ETag")).Code)
	assert.Equal(t, http.StatusOK, ask(router, http.MethodHead, "/", "").Code)
	assert.Contains(t, get(router, "/"+hashedScript).Header().Get("Cache-Control"), "immutable")
	assert.Equal(t, "application/wasm", get(router, "/sdk.wasm").Header().Get("Content-Type"))
	assert.Equal(t, "copy of sso-connector.html", get(router, "/sso-connector.html").Body.String())

	builtIn := serving(t, "")
	paths := []string{"/webauthn-connector.html", "/connectors/frame.js", "/app-id.json", "/.well-known/webauthn"}
	for _, path := range paths {
		reply := get(router, path)
		assert.Equal(t, http.StatusOK, reply.Code, path)
		assert.Equal(t, get(builtIn, path).Body.String(), reply.Body.String(), path)
	}

	require.NoError(t, os.WriteFile(filepath.Join(dir, "index.html"), []byte("newer"), 0o600))
	assert.Equal(t, "newer", ask(router, http.MethodGet, "/", page.Header().Get("ETag")).Body.String())
}

func TestOnlyTheCopysOwnWebFilesAreServed(t *testing.T) {
	outer := folderWith(t, "secret.txt", "vault/index.html", "vault/.git/refs.txt", "vault/server.key", "vault/odd.js/a.js")
	require.NoError(t, os.Symlink(filepath.Join(outer, "secret.txt"), filepath.Join(outer, "vault/link.txt")))
	router := serving(t, filepath.Join(outer, "vault"))
	for _, path := range []string{
		"/../secret.txt", "/%2e%2e/secret.txt", "/..%2fsecret.txt", "/" + filepath.Join(outer, "secret.txt"), "/link.txt",
		"/.git/refs.txt", "/server.key", "/odd.js", "/missing.js", "/api/unknown",
	} {
		assert.Equal(t, http.StatusNotFound, get(router, path).Code, path)
	}
	assert.Equal(t, http.StatusNotFound, ask(router, http.MethodPost, "/index.html", "").Code)
}

func TestTheFolderMayBeNamedAsPeopleHaveIt(t *testing.T) {
	dir := folderWith(t, "web vault/index.html", "download.tar.gz")
	for _, typed := range []string{dir, dir + "/", `"` + dir + `/web vault"`} {
		assert.Equal(t, "copy of web vault/index.html", get(serving(t, typed), "/").Body.String(), typed)
	}
}

func TestAWrongFolderIsExplained(t *testing.T) {
	for dir, want := range map[string]string{
		filepath.Join(t.TempDir(), "missing"):                "the folder cannot be read",
		filepath.Join(folderWith(t, "v.tar.gz"), "v.tar.gz"): "is a file",
		folderWith(t, "apps/web/src/index.html"):             "there is no readable index.html",
		folderWith(t, "old/index.html", "new/index.html"):    "holds several web vaults",
	} {
		_, err := mount(t, dir)
		require.ErrorContains(t, err, want)
		assert.ErrorContains(t, err, "FIDOVAULT_WEB_VAULT_DIR")
	}
}
