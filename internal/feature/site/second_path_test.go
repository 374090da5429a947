package site_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheBuiltInVaultIsAlwaysAtTheSecondPath(t *testing.T) {
	builtIn := serving(t, "")
	withCopy := serving(t, folderWith(t, "index.html", "sso-connector.html", "js/main.js", "fidovault-sso-connector.html"))
	for _, router := range []http.Handler{builtIn, withCopy} {
		for path, usual := range map[string]string{
			"/fidovault": "/", "/fidovault-sso-connector.html": "/sso-connector.html", "/js/main.js": "/js/main.js",
		} {
			reply, want := get(router, path), get(builtIn, usual)
			assert.Equal(t, http.StatusOK, reply.Code, path)
			assert.Equal(t, want.Body.String(), reply.Body.String(), path)
			assert.Equal(t, want.Header(), reply.Header(), path)
		}
		assert.Equal(t, "/team/fidovault", get(router, "/fidovault/").Header().Get("Location"))
	}
	assert.Equal(t, "/team/fidovault#/organizations", get(withCopy, "/portal").Header().Get("Location"))
}
