package site

import (
	"fmt"
	"io/fs"
	"net/http"
	"strings"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/web"
)

// mountSecondPath serves the two pages that an operator's copy replaces under names that it does not have.
// Their scripts and styles are always served.
func mountSecondPath(r *httpx.Router, cfg *config.Config) error {
	for path, name := range map[string]string{config.SecondPath: indexPage, config.SecondSSOConnector: ssoPage} {
		content, err := fs.ReadFile(web.Files(), name)
		if err != nil {
			return fmt.Errorf("read the embedded %s: %w", name, err)
		}
		page := serve(file{name, contentTypes[".html"], content}, cfg)
		r.Handle(httpx.Public, func(c *httpx.Context) error {
			// The page's relative URLs are wrong after a closing slash. The browser keeps the fragment.
			if askedWithSlash(c) {
				http.Redirect(c.Writer(), c.Request, cfg.URL.Path+path, http.StatusFound)
				return nil
			}
			return page(c)
		}, "GET "+path, "HEAD "+path)
	}
	return nil
}

// askedWithSlash reports whether the path had a closing slash before the router removed it.
func askedWithSlash(c *httpx.Context) bool {
	asked, _, _ := strings.Cut(c.Request.RequestURI, "?")
	return strings.HasSuffix(asked, "/")
}
