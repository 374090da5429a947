// Package extras answers what Bitwarden's apps ask about things that this server does not have, so that a user
// sees an empty list or a reason, and not a missing route.
package extras

import (
	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/wire"
)

var (
	errNoBilling         = httpx.Invalid("This server has no plans or payments: every account has the premium features.")
	errNoOrganizationKey = httpx.Invalid("This server has no API keys for organizations. Use a member's API key.")
	// Android reads a 404 as "no subscription", and any other error as a failure.
	errNoSubscription = httpx.NotFound("Subscription")
	// An empty list or a 404 would tell the user that the address is in no breach.
	errNoBreachReport = httpx.Invalid("This server does not look up breaches. " +
		"Check the address at https://haveibeenpwned.com.")
)

// Service serves those routes.
type Service struct{ *core.Core }

// New returns the service.
func New(base *core.Core) *Service { return &Service{base} }

// Mount registers the routes under /api.
func (s *Service) Mount(r *httpx.Router) {
	user := s.Auth.LoggedIn()
	r.Handle(user, emptyList, "GET /api/notifications")
	// Bitwarden's pages for managing an organization ask for these on every page.
	r.Handle(s.Member(access.Belong), noBilling, "GET /api/organizations/:org/billing/metadata",
		"GET /api/organizations/:org/billing/vnext/warnings",
		"GET /api/organizations/:org/billing/vnext/self-host/metadata")
	r.Handle(s.Member(access.Own), refuse(errNoOrganizationKey),
		"POST /api/organizations/:org/api-key", "POST /api/organizations/:org/rotate-api-key")
	r.Handle(user, refuse(errNoBreachReport), "GET /api/hibp/breach")
	r.Handle(user, refuse(errNoSubscription), "GET /api/account/billing/vnext/subscription")
	r.Handle(user, refuse(errNoBilling),
		"GET /api/plans/premium", "GET /api/accounts/subscription", "POST /api/accounts/license",
		"POST /api/account/billing/vnext/premium/checkout", "POST /api/account/billing/vnext/portal-session")
	// On a self-hosted server, Bitwarden's web vault creates an organization only from a licence file.
	r.Handle(user, s.refuseLicence, "POST /api/organizations/licenses/self-hosted")
	// Clients send no token with this.
	r.Handle(httpx.Public, emptyList, "GET /api/plans")
}

func (s *Service) refuseLicence(*httpx.Context) error {
	return httpx.Invalid("This server needs no licence. Create the organization at %s#/organizations", s.Config.OwnVault())
}

func emptyList(c *httpx.Context) error { return c.JSON(wire.NewList[any](nil)) }

func noBilling(c *httpx.Context) error {
	return c.JSON(map[string]any{"isOnSecretsManagerStandalone": false, "organizationOccupiedSeats": 0})
}

func refuse(reason error) httpx.Handler {
	return func(*httpx.Context) error { return reason }
}
