// Package site serves the web vault, the connector pages and the association files.
package site

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"net/http"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/web"
)

const (
	pagePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
		"worker-src 'self'; manifest-src 'self'; form-action 'none'; base-uri 'none'; " +
		"require-trusted-types-for 'script'; trusted-types fidovault-worker; frame-ancestors "
	// framedPage is the one page that others embed: the extension and the desktop app use keys through it.
	framedPage = "webauthn-connector.html"
	indexPage  = "index.html"
	ssoPage    = "sso-connector.html"
	jsonType   = "application/json"
)

// The system's MIME table is not used, because on some machines it maps JavaScript to plain text.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".css": "text/css; charset=utf-8",
	".json": jsonType, ".webmanifest": "application/manifest+json", ".txt": "text/plain; charset=utf-8",
	".svg": "image/svg+xml", ".png": "image/png", ".ico": "image/x-icon", ".jpg": "image/jpeg", ".jpeg": "image/jpeg",
	".gif": "image/gif", ".webp": "image/webp", ".avif": "image/avif", ".mp4": "video/mp4", ".wasm": "application/wasm",
	".woff": "font/woff", ".woff2": "font/woff2", ".ttf": "font/ttf", ".map": jsonType, ".xml": "application/xml",
}

// file is served at its name, below the vault's root.
type file struct {
	name, contentType string
	content           []byte
}

// Mount registers a route for each embedded file, and the files that are made from the settings.
func Mount(r *httpx.Router, cfg *config.Config) error {
	generated, err := associationFiles(cfg.FIDO2)
	if err != nil {
		return err
	}
	for _, f := range append(generated, file{"wordlist.txt", contentTypes[".txt"], wordList()}) {
		r.Handle(httpx.Public, serve(f, cfg), "GET /"+f.name, "HEAD /"+f.name)
	}
	r.Handle(httpx.Public, func(c *httpx.Context) error {
		return c.JSON(map[string][]string{"parents": cfg.FIDO2.ClientOrigins()})
	}, "GET /connector-parents.json")
	r.Handle(httpx.Public, func(c *httpx.Context) error {
		http.Redirect(c.Writer(), c.Request, cfg.URL.Path+cfg.WebVault.OwnPath()+"#/organizations", http.StatusFound)
		return nil
	}, "GET /portal", "HEAD /portal")
	if err := mountSecondPath(r, cfg); err != nil {
		return err
	}

	if cfg.WebVault.Dir == "" {
		return mountEmbedded(r, cfg, nil)
	}
	folder, err := findVault(cfg.WebVault.Dir)
	if err != nil {
		return fmt.Errorf("FIDOVAULT_WEB_VAULT_DIR: %w", err)
	}
	r.Fallback(folder.serve)
	return mountEmbedded(r, cfg, folder.replacedPages())
}

func mountEmbedded(r *httpx.Router, cfg *config.Config, except []string) error {
	files := web.Files()
	return fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || contentTypes[path.Ext(name)] == "" || slices.Contains(except, name) {
			return err
		}
		content, err := fs.ReadFile(files, name)
		if err != nil {
			return err
		}
		handler := serve(file{name, contentTypes[path.Ext(name)], content}, cfg)
		r.Handle(httpx.Public, handler, "GET /"+name, "HEAD /"+name)
		if name == indexPage {
			r.Handle(httpx.Public, handler, "GET /", "HEAD /")
		}
		return nil
	})
}

// serve lets browsers keep a file but makes them ask each time, so an upgrade never mixes old and new modules.
func serve(f file, cfg *config.Config) httpx.Handler {
	digest := sha256.Sum256(f.content)
	etag := fmt.Sprintf(`"%x"`, digest[:12])
	ancestors := "'none'"
	if f.name == framedPage {
		ancestors = frameAncestors(cfg.FIDO2)
	}
	return func(c *httpx.Context) error {
		header := c.Header()
		header.Set("Content-Type", f.contentType)
		header.Set("Content-Security-Policy", pagePolicy+ancestors)
		header.Set("Cache-Control", "no-cache")
		header.Set("ETag", etag)
		if f.name == framedPage {
			header.Del("X-Frame-Options")
		}
		http.ServeContent(c.Writer(), c.Request, f.name, time.Time{}, bytes.NewReader(f.content))
		return nil
	}
}

func frameAncestors(fido2 config.FIDO2) string {
	sources := append([]string{"'self'"}, fido2.WebOrigins...)
	sources = append(sources, fido2.ExtensionOrigins...)
	return strings.Join(append(sources, "file:", "bw-desktop-file:"), " ")
}
