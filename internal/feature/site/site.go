// Package site serves the web vault, the connector pages and the app association file.
package site

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"time"

	"github.com/fidovault/fidovault/assetlinks"
	"github.com/fidovault/fidovault/internal/config"
	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/web"
)

const (
	pagePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
		"worker-src 'self'; manifest-src 'self'; form-action 'none'; base-uri 'none'; " +
		"require-trusted-types-for 'script'; trusted-types fidovault-worker; frame-ancestors "
	// framedPage is the one page that others embed: the extension and the desktop app use keys through it.
	framedPage = "webauthn-connector.html"
)

// The system's own table is not asked, since on some machines it calls JavaScript plain text.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".css": "text/css; charset=utf-8",
	".json": "application/json", ".webmanifest": "application/manifest+json", ".txt": "text/plain; charset=utf-8",
	".svg": "image/svg+xml", ".png": "image/png", ".ico": "image/x-icon",
}

// Mount registers a route for each embedded file, and the files that are made from the settings.
func Mount(r *httpx.Router, cfg *config.Config) error {
	links, err := assetlinks.Generate(cfg.FIDO2.WebOrigins, cfg.FIDO2.AndroidApps)
	if err != nil {
		return err
	}
	r.Handle(httpx.Public, serve("assetlinks.json", links, cfg), "GET /.well-known/assetlinks.json", "HEAD /.well-known/assetlinks.json")
	r.Handle(httpx.Public, func(c *httpx.Context) error {
		return c.JSON(map[string][]string{"parents": cfg.FIDO2.ClientOrigins()})
	}, "GET /connector-parents.json")

	files := web.Files()
	return fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || contentTypes[path.Ext(name)] == "" {
			return err
		}
		content, err := fs.ReadFile(files, name)
		if err != nil {
			return err
		}
		handler := serve(name, content, cfg)
		r.Handle(httpx.Public, handler, "GET /"+name, "HEAD /"+name)
		if name == "index.html" {
			r.Handle(httpx.Public, handler, "GET /", "HEAD /")
		}
		return nil
	})
}

// serve lets browsers keep a file but makes them ask each time, so an upgrade never mixes old and new modules.
func serve(name string, content []byte, cfg *config.Config) httpx.Handler {
	digest := sha256.Sum256(content)
	etag := fmt.Sprintf(`"%x"`, digest[:12])
	ancestors := "'none'"
	if name == framedPage {
		ancestors = frameAncestors(cfg.FIDO2)
	}
	return func(c *httpx.Context) error {
		header := c.Header()
		header.Set("Content-Type", contentTypes[path.Ext(name)])
		header.Set("Content-Security-Policy", pagePolicy+ancestors)
		header.Set("Cache-Control", "no-cache")
		header.Set("ETag", etag)
		if name == framedPage {
			header.Del("X-Frame-Options")
		}
		http.ServeContent(c.Writer(), c.Request, name, time.Time{}, bytes.NewReader(content))
		return nil
	}
}

func frameAncestors(fido2 config.FIDO2) string {
	sources := append([]string{"'self'"}, fido2.WebOrigins...)
	sources = append(sources, fido2.ExtensionOrigins...)
	return strings.Join(append(sources, "file:", "bw-desktop-file:"), " ")
}
