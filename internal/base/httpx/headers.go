package httpx

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"

	"github.com/fidovault/fidovault/internal/base/config"
)

// setSecurityHeaders sets what suits an API reply. Pages loosen it as far as they need.
func setSecurityHeaders(header http.Header, cfg *config.Config) {
	header.Set("Cache-Control", "no-store")
	header.Set("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'")
	header.Set("Referrer-Policy", "no-referrer")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("X-Frame-Options", "DENY")
	// HSTS on localhost would bind every other local port to HTTPS too.
	if cfg.URL.Scheme == "https" && !config.IsLocalhost(cfg.URL.Hostname()) {
		header.Set("Strict-Transport-Security", "max-age=31536000")
	}
}

// handleCORS allows our own clients' origins. They send credentials, so a wildcard would not work.
func handleCORS(w http.ResponseWriter, request *http.Request, cfg *config.Config) (answered bool) {
	header := w.Header()
	header.Add("Vary", "Origin")
	origin := request.Header.Get("Origin")
	preflight := request.Method == http.MethodOptions
	if origin != "" && slices.Contains(cfg.FIDO2.ClientOrigins(), origin) {
		header.Set("Access-Control-Allow-Origin", origin)
		header.Set("Access-Control-Allow-Credentials", "true")
		if preflight {
			header.Set("Access-Control-Allow-Methods", "GET, POST, PUT, DELETE")
			header.Set("Access-Control-Allow-Headers", request.Header.Get("Access-Control-Request-Headers"))
			header.Set("Access-Control-Max-Age", "7200")
		}
	}
	if preflight {
		w.WriteHeader(http.StatusNoContent)
	}
	return preflight
}

// clientAddr follows X-Forwarded-For from the right for as long as a trusted proxy wrote the entry.
// Whatever stands further left came from the client.
func clientAddr(request *http.Request, proxies []netip.Prefix) netip.Addr {
	addr, _ := parseAddr(request.RemoteAddr)
	hops := strings.Split(strings.Join(request.Header.Values("X-Forwarded-For"), ","), ",")
	for _, hop := range slices.Backward(hops) {
		trusted := slices.ContainsFunc(proxies, func(proxy netip.Prefix) bool { return proxy.Contains(addr) })
		forwarded, ok := parseAddr(hop)
		if !trusted || !ok {
			break
		}
		addr = forwarded
	}
	return addr
}

func parseAddr(text string) (netip.Addr, bool) {
	text = strings.TrimSpace(text)
	if withPort, err := netip.ParseAddrPort(text); err == nil {
		return withPort.Addr().Unmap().WithZone(""), true
	}
	addr, err := netip.ParseAddr(text)
	return addr.Unmap().WithZone(""), err == nil
}
