package factor

import (
	"errors"
	"fmt"
	"maps"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/twofactor"
)

// nestedSince is the release from which clients read a provider's details from a member of the reply.
const nestedSince = "2026.8.0"

// Details is what clients are shown of a user's settings for a provider.
type Details = map[string]any

// Routes is a provider's part in Bitwarden's routes, which are alike for all of them.
type Routes[Data any] struct {
	// Path ends the routes. Member and Object name the details and the reply.
	Path, Member, Object string
	// Describe is also given empty data, while the provider is off.
	Describe func(user *store.User, data Data) (Details, error)
	// SetUp verifies and stores the settings in a request.
	SetUp httpx.Handler
	// Missing says what the server lacks to run the provider, if anything.
	Missing string
}

// MountRoutes registers the routes that show, set up and turn off the provider.
func (b Base[Data]) MountRoutes(r *httpx.Router, routes Routes[Data]) {
	path := "/api/two-factor/" + routes.Path
	show := func(c *httpx.Context) error { return b.show(c, routes) }
	r.Handle(b.Auth.WithKey(b.Auth.WithProof(b.Auth.Enrolling())), show, "POST /api/two-factor/get-"+routes.Path)
	r.Handle(b.SetUpGuard(), func(c *httpx.Context) error { return b.setUp(c, routes) }, "PUT "+path, "POST "+path)
	r.Handle(b.SetUpGuard(), b.turnOff, "DELETE "+path)
}

// SetUpGuard is the guard of the routes that change the provider.
func (b Base[Data]) SetUpGuard() httpx.Guard {
	return b.Auth.WithKey(b.Auth.WithProviderProof(b.Auth.Enrolling(), b.number))
}

// CheckSetUpAllowed fails if the policy does not accept the provider, or the server lacks something that it needs.
func (b Base[Data]) CheckSetUpAllowed(missing string) error {
	switch {
	case b.Config.Policy.Require == config.RequireFIDO2:
		return httpx.Invalid("This server accepts only security keys and passkeys.").Coded("policy")
	case missing != "":
		return httpx.Invalid("%s", missing)
	}
	return nil
}

func (b Base[Data]) show(c *httpx.Context, routes Routes[Data]) error {
	token, err := b.Auth.ProviderToken(c, b.number)
	if err != nil {
		return fmt.Errorf("sign the verification token: %w", err)
	}
	return b.answer(c, routes, Details{"object": routes.Object, "userVerificationToken": token})
}

func (b Base[Data]) setUp(c *httpx.Context, routes Routes[Data]) error {
	if err := b.CheckSetUpAllowed(routes.Missing); err != nil {
		return err
	}
	if err := routes.SetUp(c); err != nil {
		return err
	}
	return b.answer(c, routes, Details{"object": routes.Object + "Update"})
}

// answer adds the details to reply twice: at the top for older clients, and as a member for newer ones.
func (b Base[Data]) answer(c *httpx.Context, routes Routes[Data], reply Details) error {
	data, enabled, err := b.LoadOrEmpty(b.DB.Read(c.Ctx()), auth.User(c))
	if err != nil {
		return err
	}
	details, err := routes.Describe(auth.User(c), data)
	if err != nil {
		return fmt.Errorf("describe the settings of %s: %w", b.name, err)
	}
	details["enabled"] = enabled
	maps.Copy(reply, details)
	// Older clients read "email" as the address, and newer ones as the nested details.
	if _, taken := reply[routes.Member]; !taken || !c.ClientBefore(nestedSince) {
		reply[routes.Member] = details
	}
	reply["problem"] = nil
	if err := b.CheckSetUpAllowed(routes.Missing); err != nil {
		reply["problem"] = httpx.Refusal(err).Message
	}
	return c.JSON(reply)
}

// turnOff answers with a body, which older clients read and newer ones ignore.
func (b Base[Data]) turnOff(c *httpx.Context) error {
	user := auth.User(c)
	err := b.policies.RemoveFactors(c, user, func(tx *gorm.DB) error {
		if err := store.Affected(store.Delete(b.Row(tx, user)), ErrNotSetUp); err != nil {
			return err
		}
		if err := twofactor.FactorsRemoved(tx, b.Auth, user, b.Credential()); err != nil {
			return err
		}
		return b.RecordRemoved(tx, c, "")
	})
	if err != nil && !errors.Is(err, ErrNotSetUp) {
		return err
	}
	return c.JSON(Details{"enabled": false, "type": b.number, "object": "twoFactorProvider"})
}
