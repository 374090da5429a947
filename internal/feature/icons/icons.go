// Package icons fetches the icons that clients show beside logins. A domain tells where someone has an account,
// so none is ever logged or written to disk.
package icons

import (
	"context"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/net/idna"
	"golang.org/x/sync/singleflight"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
)

const (
	iconLifetime    = 7 * 24 * time.Hour
	missLifetime    = time.Hour
	maxDomainLength = 253
)

var (
	// A client that opens a vault asks for a screenful of icons at once.
	allFetches       = limit.Capacity{Running: 16, Waiting: 256}
	fetchesPerCaller = limit.Capacity{Running: 8, Waiting: 192}

	// The last label starts with a letter, which rules out every spelling of an IP address.
	domainPattern = regexp.MustCompile(`^([a-z0-9_-]{1,63}\.)+[a-z][a-z0-9-]{1,62}$`)
	// These names are not even looked up.
	privateSuffix = regexp.MustCompile(`\.(localhost|local|internal|lan|home|corp|arpa|onion|i2p)$`)
)

// Service is the icon route.
type Service struct {
	enabled  bool
	client   *http.Client
	now      func() time.Time
	cache    *cache
	fetching *limit.FairGate
	inFlight singleflight.Group
}

// New returns the service. Transport and clock are nil outside tests.
func New(settings config.Icons, transport http.RoundTripper, clock func() time.Time) *Service {
	if transport == nil {
		transport = guardedTransport(checkAddress)
	}
	if clock == nil {
		clock = time.Now
	}
	return &Service{
		enabled: settings.Enabled, client: newClient(transport), now: clock,
		cache: newCache(settings.CacheSize), fetching: limit.NewFairGate(allFetches, fetchesPerCaller),
	}
}

// Mount registers the route.
func (s *Service) Mount(r *httpx.Router) {
	r.Handle(httpx.Public, s.serve, "GET /icons/:domain/icon.png")
}

// serve answers a miss with a bare status, on which clients show their own symbol. It is too common to log.
func (s *Service) serve(c *httpx.Context) error {
	c.Header().Set("Cross-Origin-Resource-Policy", "cross-origin") // the desktop app has another origin
	icon, busy := s.lookUp(c.Ctx(), c.Param("domain"))
	switch {
	case busy:
		c.Writer().WriteHeader(http.StatusTooManyRequests)
	case icon == nil:
		keepFor(c, missLifetime)
		c.Writer().WriteHeader(http.StatusNotFound)
	default:
		keepFor(c, iconLifetime)
		return c.Bytes(http.DetectContentType(icon), icon)
	}
	return nil
}

func keepFor(c *httpx.Context, lifetime time.Duration) {
	c.Header().Set("Cache-Control", "private, max-age="+strconv.Itoa(int(lifetime.Seconds())))
}

func (s *Service) lookUp(ctx context.Context, typed string) (icon []byte, busy bool) {
	domain, ok := publicDomain(typed)
	if !ok || !s.enabled {
		return nil, false
	}
	if icon, known := s.cache.get(domain, s.now()); known {
		return icon, false
	}
	// Others may wait for the same fetch, so it outlives the request that began it.
	ctx = context.WithoutCancel(ctx)
	result, err, _ := s.inFlight.Do(domain, func() (any, error) {
		found := entry{domain: domain}
		err := s.fetching.Do(ctx, limit.Turn{Addr: httpx.RequestOf(ctx).Addr}, func() error {
			found.icon, found.expires = s.fetch(ctx, domain), s.now().Add(iconLifetime)
			if found.icon == nil {
				found.expires = s.now().Add(missLifetime)
			}
			s.cache.put(found)
			return nil
		})
		return found.icon, err
	})
	icon, _ = result.([]byte)
	return icon, err != nil
}

func publicDomain(typed string) (string, bool) {
	if len(typed) > maxDomainLength {
		return "", false
	}
	normalized := strings.ToLower(strings.TrimSuffix(strings.TrimSpace(typed), "."))
	domain, err := idna.ToASCII(normalized)
	public := err == nil && domainPattern.MatchString(domain) && !privateSuffix.MatchString(domain)
	// The copy keeps the cache from holding on to the whole request line.
	return strings.Clone(domain), public
}
