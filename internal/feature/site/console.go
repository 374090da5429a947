package site

import (
	"io/fs"
	"net/http"
	"path"
	"strings"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/web"
)

// MountConsole registers the admin console's page. It has its own copy of the modules and styles under /admin,
// so it works whatever serves the web vault.
func MountConsole(r *httpx.Router, cfg *config.Config) error {
	page := serve(file{"console.html", contentTypes[".html"], web.Console}, cfg)
	r.Handle(httpx.Public, func(c *httpx.Context) error {
		// The page's relative URLs are wrong without a closing slash.
		if !askedWithSlash(c) {
			http.Redirect(c.Writer(), c.Request, cfg.URL.Path+"/admin/", http.StatusFound)
			return nil
		}
		return page(c)
	}, "GET /admin", "HEAD /admin")

	files := web.Files()
	return fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		folder, _, _ := strings.Cut(name, "/")
		needed := folder == "js" || folder == "css" || name == "logo.svg"
		if err != nil || entry.IsDir() || !needed {
			return err
		}
		content, err := fs.ReadFile(files, name)
		if err != nil {
			return err
		}
		handler := serve(file{name, contentTypes[path.Ext(name)], content}, cfg)
		r.Handle(httpx.Public, handler, "GET /admin/"+name, "HEAD /admin/"+name)
		return nil
	})
}
