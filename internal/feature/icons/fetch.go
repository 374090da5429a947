package icons

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/net/html"
)

const (
	requestTimeout = 4 * time.Second
	siteTimeout    = 10 * time.Second
	maxRedirects   = 4
	maxLinks       = 3
	maxPageSize    = 512 << 10
	maxIconSize    = 256 << 10
	// idealWidth is sharp in the clients' lists on a dense screen.
	idealWidth = 64
)

// rasterTypes leaves out SVG, which can hold script.
var rasterTypes = []string{"image/png", "image/x-icon", "image/gif", "image/jpeg", "image/webp"}

func newClient(transport http.RoundTripper) *http.Client {
	limitRedirects := func(_ *http.Request, via []*http.Request) error {
		if len(via) > maxRedirects {
			return errors.New("too many redirects")
		}
		return nil
	}
	return &http.Client{Transport: transport, Timeout: requestTimeout, CheckRedirect: limitRedirects}
}

// fetch returns a site's icon, or nil. Errors contain the domain, so they are never logged or returned.
func (s *Service) fetch(ctx context.Context, domain string) []byte {
	ctx, cancel := context.WithTimeout(ctx, siteTimeout)
	defer cancel()
	for _, scheme := range []string{"https", "http"} {
		site := scheme + "://" + domain
		links, err := s.linkedIcons(ctx, site+"/")
		if icon := s.firstImage(ctx, append(links, site+"/favicon.ico")); icon != nil || err == nil {
			return icon
		}
	}
	return nil
}

func (s *Service) get(ctx context.Context, address string) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("User-Agent", "Mozilla/5.0 (compatible; icon fetcher)")
	return s.client.Do(request)
}

func (s *Service) firstImage(ctx context.Context, addresses []string) []byte {
	for _, address := range addresses {
		response, err := s.get(ctx, address)
		if err != nil {
			continue
		}
		body, err := io.ReadAll(io.LimitReader(response.Body, maxIconSize+1))
		_ = response.Body.Close()
		if err != nil || response.StatusCode != http.StatusOK || len(body) > maxIconSize {
			continue
		}
		if slices.Contains(rasterTypes, http.DetectContentType(body)) {
			return body
		}
	}
	return nil
}

// linkedIcons returns the addresses of the icons that a page names, the best first.
func (s *Service) linkedIcons(ctx context.Context, page string) ([]string, error) {
	response, err := s.get(ctx, page)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	links := readLinks(io.LimitReader(response.Body, maxPageSize), response.Request.URL)
	addresses := make([]string, len(links))
	for i, link := range links {
		addresses[i] = link.address
	}
	return addresses, nil
}

type link struct {
	address string
	// widthDistance is how far the stated width is from the ideal.
	widthDistance int
}

func readLinks(page io.Reader, base *url.URL) (best []link) {
	tokens := html.NewTokenizer(page)
	for tokens.Next() != html.ErrorToken {
		tag := tokens.Token()
		if tag.Type != html.StartTagToken && tag.Type != html.SelfClosingTagToken {
			continue
		}
		if tag.Data == "body" {
			break
		}
		if found, ok := iconLink(tag, base); ok {
			best = append(best, found)
			slices.SortStableFunc(best, func(a, b link) int { return a.widthDistance - b.widthDistance })
			best = best[:min(len(best), maxLinks)]
		}
	}
	return best
}

func iconLink(tag html.Token, base *url.URL) (link, bool) {
	attribute := func(name string) string {
		if i := slices.IndexFunc(tag.Attr, func(a html.Attribute) bool { return a.Key == name }); i >= 0 {
			return strings.TrimSpace(tag.Attr[i].Val)
		}
		return ""
	}
	relations := strings.Fields(strings.ToLower(attribute("rel")))
	if tag.Data != "link" || (!slices.Contains(relations, "icon") && !slices.Contains(relations, "apple-touch-icon")) {
		return link{}, false
	}
	target, err := base.Parse(attribute("href"))
	if err != nil || (target.Scheme != "https" && target.Scheme != "http") || strings.HasSuffix(target.Path, ".svg") {
		return link{}, false
	}
	stated, _, _ := strings.Cut(strings.ToLower(attribute("sizes")), "x")
	width, _ := strconv.ParseUint(stated, 10, 16)
	return link{target.String(), max(int(width)-idealWidth, idealWidth-int(width))}, true
}
