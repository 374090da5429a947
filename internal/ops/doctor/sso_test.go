package doctor

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/config"
)

func TestAWrongIssuerIsExplained(t *testing.T) {
	routes := http.NewServeMux()
	provider := httptest.NewServer(routes)
	defer provider.Close()
	for path, names := range map[string][2]string{
		"/good": {provider.URL + "/good", provider.URL}, "/alias": {"https://login.example.com", provider.URL},
		"/plain": {provider.URL + "/plain", "http://login.example.com"},
	} {
		routes.HandleFunc(path+"/.well-known/openid-configuration", func(w http.ResponseWriter, _ *http.Request) {
			fmt.Fprintf(w, `{"issuer":%q,"authorization_endpoint":%[2]q,"token_endpoint":%[2]q}`, names[0], names[1])
		})
	}
	for path, want := range map[string]string{
		"/good/": "redirect URI http://localhost:8080/sso/callback", "/alias": `calls itself "https://login.example.com"`,
		"/plain": "not an https:// URL", "/typo": "gives no OpenID configuration: 404",
	} {
		environ := []string{"FIDOVAULT_SSO_CLIENT_ID=vault", "FIDOVAULT_SSO_ISSUER=" + provider.URL + path}
		settings, err := config.Load(nil, environ)
		require.NoError(t, err)
		c := &checker{Options: Options{Settings: settings}}
		c.checkSSO(t.Context())
		require.Len(t, c.report, 1)
		assert.Contains(t, c.report[0].Message, want)
		assert.Equal(t, path == "/good/", c.report[0].Status == OK, path)
	}
}
