package sso

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const (
	maxState    = 1000
	appCallback = "bitwarden://sso-callback"
)

var (
	// An office behind one address logs in within the same few minutes, and a login counts twice.
	startsPerClient = limit.Quota{Name: "single sign-ons", Count: 300, Per: 5 * time.Minute}

	challengePattern = regexp.MustCompile(`^[A-Za-z0-9_-]{43}$`)
	loopbackCallback = regexp.MustCompile(`^http://localhost:80(6[5-9]|70)$`)
	statePattern     = regexp.MustCompile(`^[A-Z2-7]{26,64}$`) // of rand.Text

	errUnavailable = httpx.Invalid("The single sign-on provider cannot be reached. " +
		"Try again later, or tell the server's operator.").Coded("unavailable")
	errDenied        = httpx.Invalid("The provider did not log you in.").Coded("denied")
	errInvalidAnswer = httpx.Invalid("The provider's answer was not accepted.").Coded("provider")
)

// inBrowser serves a step that the user's browser navigates to. An error redirects to the web vault, which shows its
// own message for the error code. No text from the request or the provider is shown, and the client's URI is not used.
func (s *Service) inBrowser(step func(c *httpx.Context) (next string, err error)) httpx.Handler {
	return func(c *httpx.Context) error {
		next, err := step(c)
		if err != nil {
			s.Log.Warn("single sign-on failed", "client", c.Addr, "error", err)
			refusal := httpx.Refusal(err)
			if refusal.Status == http.StatusTooManyRequests {
				refusal = refusal.Coded("limited")
			}
			next = s.Config.OwnLink("sso", url.Values{"error": {cmp.Or(refusal.Code, "fault")}})
		}
		http.Redirect(c.Writer(), c.Request, next, http.StatusFound)
		return nil
	}
}

func (s *Service) begin(c *httpx.Context) (*discovery, error) {
	if !s.Config.SSO.Enabled() {
		return nil, errOff
	}
	if err := s.Limiter.Use(c.Ctx(), startsPerClient, limit.Network(c.Addr)); err != nil {
		return nil, err
	}
	known, err := s.provider.discover(c.Ctx())
	if err != nil {
		return nil, errUnavailable.Because(err)
	}
	return known, nil
}

// prevalidate lets a client show an error before it opens a browser. Clients expect a token and send it to
// authorize, which ignores it: anyone can get one, so it would prove nothing.
func (s *Service) prevalidate(c *httpx.Context) error {
	if _, err := s.begin(c); err != nil {
		return err
	}
	return c.JSON(map[string]string{"token": rand.Text()})
}

func (s *Service) authorize(c *httpx.Context) (string, error) {
	known, err := s.begin(c)
	if err != nil {
		return "", err
	}
	query := c.Request.URL.Query()
	started := &flow{
		ClientID: query.Get("client_id"), RedirectURI: query.Get("redirect_uri"), State: query.Get("state"),
		Challenge: query.Get("code_challenge"), Verifier: oauth2.GenerateVerifier(), Nonce: rand.Text(),
	}
	isCodeFlow := query.Get("response_type") == "code"
	hasChallenge := query.Get("code_challenge_method") == "S256" && challengePattern.MatchString(started.Challenge)
	switch {
	case !s.isAllowedRedirect(started.ClientID, started.RedirectURI):
		return "", httpx.Invalid("The redirect_uri is not allowed for that client.").Coded("redirect")
	case !isCodeFlow || !hasChallenge:
		return "", httpx.Invalid("Only the code flow with an S256 challenge is supported.").Coded("request")
	case started.State == "" || len(started.State) > maxState || !wire.IsPlain(started.State):
		return "", httpx.Invalid("The state is required, and must be text of at most %d bytes.", maxState).Coded("request")
	}
	state, browser := rand.Text(), rand.Text()
	err = s.DB.Write(c.Ctx(), func(tx *gorm.DB) error { return s.saveFlow(tx, started, atProvider, state, browser) })
	if err != nil {
		return "", fmt.Errorf("save the single sign-on: %w", err)
	}
	s.setCookie(c, state, browser, int(atProvider.lifetime.Seconds()))
	options := []oauth2.AuthCodeOption{oidc.Nonce(started.Nonce), oauth2.S256ChallengeOption(started.Verifier)}
	if query.Get("prompt") == "login" {
		options = append(options, oauth2.SetAuthURLParam("prompt", "login"))
	}
	return known.oauth.AuthCodeURL(state, options...), nil
}

// isAllowedRedirect reports whether that Bitwarden client receives its code at redirectURI.
func (s *Service) isAllowedRedirect(clientID, redirectURI string) bool {
	connector := s.Config.URL.String() + "/sso-connector.html"
	switch clientID {
	case "web":
		return redirectURI == connector || redirectURI == s.Config.URL.String()+config.SecondSSOConnector
	case "browser":
		return redirectURI == connector
	case "desktop":
		return redirectURI == appCallback || loopbackCallback.MatchString(redirectURI)
	case "cli":
		return loopbackCallback.MatchString(redirectURI)
	case "mobile":
		return redirectURI == appCallback
	}
	return false
}

// callback learns who logged in at the provider. No account is read or changed until the client sends its verifier.
func (s *Service) callback(c *httpx.Context) (string, error) {
	query := c.Request.URL.Query()
	returned, err := s.resume(c, query.Get("state"))
	if err != nil {
		return "", err
	}
	if reason := query.Get("error"); reason != "" {
		return "", errDenied.Because(httpx.Invalid("%.100q %.200q", reason, query.Get("error_description")))
	}
	returned.Person, err = s.provider.identify(c.Ctx(), query.Get("code"), returned.Verifier, returned.Nonce)
	if err != nil {
		return "", errInvalidAnswer.Because(err)
	}
	code := rand.Text()
	err = s.DB.Write(c.Ctx(), func(tx *gorm.DB) error { return s.saveFlow(tx, returned, codeIssued, code) })
	return returned.RedirectURI + "?" + url.Values{"code": {code}, "state": {returned.State}}.Encode(), err
}

// resume spends the flow that this browser started with that state.
func (s *Service) resume(c *httpx.Context, state string) (*flow, error) {
	cookie, err := c.Request.Cookie(s.cookieName(state))
	if err != nil || !statePattern.MatchString(state) {
		return nil, errExpired.Because(httpx.Invalid("this browser has no cookie for the state"))
	}
	s.setCookie(c, state, "", -1)
	found, err := s.find(c, atProvider, state, cookie.Value)
	if err != nil {
		return nil, err
	}
	if found == nil {
		return nil, errExpired
	}
	return found, s.DB.Write(c.Ctx(), found.spend)
}

// cookieName differs by flow, so that two tabs do not overwrite each other's cookie. The __Host- prefix stops
// sibling domains from setting it.
func (s *Service) cookieName(state string) string {
	if s.Config.URL.Scheme == "https" {
		return "__Host-sso-" + state
	}
	return "sso-" + state
}

// setCookie sets a cookie that is Lax, because the way back from the provider is a navigation from another site.
func (s *Service) setCookie(c *httpx.Context, state, value string, seconds int) {
	http.SetCookie(c.Writer(), &http.Cookie{ //nolint:gosec // Secure wherever the vault has HTTPS
		Name: s.cookieName(state), Value: value, Path: "/", MaxAge: seconds,
		HttpOnly: true, Secure: s.Config.URL.Scheme == "https", SameSite: http.SameSiteLaxMode,
	})
}
