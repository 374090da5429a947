package api_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/server/servertest"
)

const pngIcon = "\x89PNG\r\n\x1a\nicon"

// iconSites stands in for the web, without a connection.
type iconSites struct{ requests atomic.Int64 }

func (sites *iconSites) RoundTrip(request *http.Request) (*http.Response, error) {
	sites.requests.Add(1)
	w := httptest.NewRecorder()
	if request.URL.Host == "loop.example" {
		http.Redirect(w, request, "/again", http.StatusFound)
	}
	_, _ = io.WriteString(w, map[string]string{
		"linked.example/": `<link rel=icon sizes=16x16 href=/small.png>` +
			`<LINK REL="Shortcut Icon" sizes=64x64 href="art/i.png">`,
		"linked.example/small.png":   pngIcon + " too small",
		"linked.example/art/i.png":   pngIcon,
		"plain.example/favicon.ico":  pngIcon,
		"vector.example/favicon.ico": `<svg xmlns="http://www.w3.org/2000/svg"><script/></svg>`,
		"huge.example/favicon.ico":   pngIcon + strings.Repeat("x", 256<<10),
	}[request.URL.Host+request.URL.Path])
	response := w.Result()
	response.Request = request
	return response, nil
}

func startIcons(t *testing.T, enabled string) (*server, *iconSites) {
	t.Parallel()
	sites := new(iconSites)
	running := servertest.Start(t,
		servertest.Options{Transport: sites, Env: map[string]string{"FIDOVAULT_ICONS_ENABLED": enabled}})
	return &server{running, caller{t, running.Address, http.Header{}}}, sites
}

func (s *server) icon(domain string) reply { return s.get("/icons/" + domain + "/icon.png") }

func TestIconsAreBoundedCachedAndNeverLogged(t *testing.T) {
	s, sites := startIcons(t, "true")
	for _, domain := range []string{"linked.example", "Plain.Example."} {
		icon := s.icon(domain).ok()
		require.Equal(t, pngIcon, string(icon.body))
		require.Equal(t, "image/png", icon.header.Get("Content-Type"))
		require.Equal(t, "nosniff", icon.header.Get("X-Content-Type-Options"))
		require.Equal(t, "cross-origin", icon.header.Get("Cross-Origin-Resource-Policy"))
	}
	for _, domain := range []string{"vector.example", "huge.example", "loop.example"} {
		s.icon(domain).is(http.StatusNotFound)
	}
	before := sites.requests.Load()
	s.icon("plain.example").ok()
	for _, domain := range []string{"huge.example", "localhost", "127.0.0.1", "nas.local", "plain.example:22",
		"a@plain.example"} {
		s.icon(domain).is(http.StatusNotFound)
	}
	require.Equal(t, before, sites.requests.Load())
	s.Advance(8 * 24 * time.Hour)
	s.icon("plain.example").ok()
	require.Greater(t, sites.requests.Load(), before)
	require.NotContains(t, strings.ToLower(s.Logs()), ".example")
}

func TestIconsCanBeTurnedOff(t *testing.T) {
	s, sites := startIcons(t, "false")
	s.icon("plain.example").is(http.StatusNotFound)
	require.Zero(t, sites.requests.Load())
}
