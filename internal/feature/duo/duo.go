// Package duo is Duo's Universal Prompt as a second factor, through an application in the user's own Duo account.
package duo

import (
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/factor"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
)

const (
	providerType = 2
	idLength     = 20
	secretLength = 40
)

var (
	// The server calls this host, so a user must not be able to name any but Duo's.
	hostPattern = regexp.MustCompile(`^api-[a-z0-9]{1,59}\.(duosecurity|duofederal)\.com$`)
	// clients are the values of Bitwarden-Client-Name that the connector page can hand a result to.
	clients = []string{"web", "browser", "desktop", "mobile"}

	pendingLogin = auth.Purpose{Name: "duo-state", Lifetime: 15 * time.Minute}

	errStaleLogin = httpx.Invalid("That Duo login has ended or belongs to another account. Start the login again.")
)

// Provider is the second factor.
type Provider struct {
	factor.Base[application]
	httpClient factor.Client
}

// New returns the provider. A nil transport is the default one.
func New(base *core.Core, policies *orgpolicy.Service, transport http.RoundTripper) *Provider {
	return &Provider{factor.New[application](base, policies, providerType, "Duo"), factor.NewClient(transport)}
}

// Mount implements twofactor.Provider.
func (p *Provider) Mount(r *httpx.Router) {
	p.MountRoutes(r, factor.Routes[application]{
		Path: "duo", Member: "duo", Object: "twoFactorDuo", Describe: describe, SetUp: p.setUp,
	})
}

type challenge struct {
	Host    string
	AuthURL *string `json:"AuthUrl"`
	State   string
}

// Challenge does not call Duo, so an outage there cannot hold up a login by another method.
func (p *Provider) Challenge(c *httpx.Context, user *store.User) (any, error) {
	app, _, err := p.LoadOrEmpty(p.DB.Read(c.Ctx()), user)
	if err != nil || app.Host == "" {
		return challenge{}, err
	}
	client := strings.ToLower(c.Request.Header.Get("Bitwarden-Client-Name"))
	if !slices.Contains(clients, client) {
		client = "web"
	}
	state := client + "-" + rand.Text()
	err = p.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error { return p.Auth.Issue(tx, stateToken(user, state)) })
	if err != nil {
		return nil, fmt.Errorf("save the state of the Duo login: %w", err)
	}
	address, err := p.service(app).promptURL(p.login(user, state))
	return challenge{app.Host, &address, state}, err
}

// Verify takes "code|state". Only an approval spends the state, so the user can open the prompt again after a denial.
func (p *Provider) Verify(c *httpx.Context, user *store.User, answer string) (auth.Credential, error) {
	return p.Credential(), p.checkAnswer(c, user, answer)
}

func (p *Provider) checkAnswer(c *httpx.Context, user *store.User, answer string) error {
	app, err := p.Load(p.DB.Read(c.Ctx()), user)
	if err != nil {
		return err
	}
	code, state, _ := strings.Cut(strings.TrimSpace(answer), "|")
	pending, err := p.Auth.IsTokenValid(c.Ctx(), stateToken(user, state))
	if err != nil {
		return fmt.Errorf("look up the state of the Duo login: %w", err)
	}
	if !pending {
		return errStaleLogin
	}
	if err := p.service(app).confirm(c.Ctx(), p.login(user, state), code); err != nil {
		return err
	}
	err = p.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error { return p.Auth.Spend(tx, stateToken(user, state)) })
	if errors.Is(err, auth.ErrBadToken) {
		return errStaleLogin
	}
	return err
}

func stateToken(user *store.User, state string) auth.Token {
	return auth.Token{Purpose: pendingLogin, User: user, Secret: state}
}

// login derives its fields from the state, which begins with the client's name, so nothing else needs to be stored.
func (p *Provider) login(user *store.User, state string) login {
	client, _, _ := strings.Cut(state, "-")
	return login{
		username: user.Email, state: state, nonce: hex.EncodeToString(p.Auth.ServerKey().Hash("duo nonce", state)),
		redirectURI: p.Config.URL.String() + "/duo-redirect-connector.html?client=" + client,
	}
}

func (p *Provider) service(app application) service { return service{app, p.httpClient, p.DB.Now} }

// describe masks the client secret.
func describe(_ *store.User, app application) (factor.Details, error) {
	id, secret := wire.Nullable(app.ClientID), wire.Nullable(strings.Repeat("*", len(app.ClientSecret)))
	return factor.Details{
		"host": wire.Nullable(app.Host), "clientId": id, "clientSecret": secret,
		"integrationKey": id, "secretKey": secret,
	}, nil
}

func (p *Provider) setUp(c *httpx.Context) error {
	var request struct {
		application
		// These are Duo's former names for the client ID and secret, which older clients send.
		IntegrationKey, SecretKey string
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	user := auth.User(c)
	id, secret := cmp.Or(request.ClientID, request.IntegrationKey), cmp.Or(request.ClientSecret, request.SecretKey)
	app, err := readApplication(request.Host, id, secret)
	if err != nil {
		return err
	}
	if err := p.service(app).checkHealth(c.Ctx()); err != nil {
		return err
	}
	return p.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) error {
		if err := p.Put(tx, user, app, 0); err != nil {
			return fmt.Errorf("save the Duo application: %w", err)
		}
		return p.RecordAdded(tx, c, "")
	})
}

// PrepareImport validates a Duo application from another server, and returns the function that stores it.
func (p *Provider) PrepareImport(host, clientID, clientSecret string) (factor.Import, error) {
	app, err := readApplication(host, clientID, clientSecret)
	return p.Import(app, 0), err
}

func readApplication(host, clientID, clientSecret string) (app application, err error) {
	host = strings.ToLower(strings.TrimSpace(host))
	app = application{
		Host:     strings.TrimSuffix(strings.TrimPrefix(host, "https://"), "/"),
		ClientID: strings.TrimSpace(clientID), ClientSecret: strings.TrimSpace(clientSecret),
	}
	switch {
	case !hostPattern.MatchString(app.Host):
		err = httpx.Invalid("The API hostname must be one of Duo's, such as api-1234abcd.duosecurity.com.")
	case len(app.ClientID) != idLength:
		err = httpx.Invalid("Duo's client ID has %d characters.", idLength)
	case len(app.ClientSecret) != secretLength:
		err = httpx.Invalid("Duo's client secret has %d characters.", secretLength)
	}
	return app, err
}
