package duo

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/feature/factor"
)

const (
	signatureLifetime = 5 * time.Minute
	clockSkew         = time.Minute
	noAnswer          = "The server could not reach Duo."
)

var errNotApproved = httpx.Invalid("Duo did not approve this login. Try again.")

// application is what Duo's Admin Panel shows for a Web SDK application.
type application struct{ Host, ClientID, ClientSecret string }

// login is one login through Duo's prompt.
type login struct{ username, state, nonce, redirectURI string }

// service speaks Duo's OIDC Auth API, in which both sides sign with the client secret.
type service struct {
	application
	httpClient factor.Client
	now        func() time.Time
}

// reply has the members of all of Duo's replies.
type reply struct {
	Stat    string `json:"stat"`
	Message string `json:"message"`
	Error   string `json:"error"`
	IDToken string `json:"id_token"`
}

type idTokenClaims struct {
	jwt.RegisteredClaims
	Username   string `json:"preferred_username"`
	Nonce      string `json:"nonce"`
	AuthResult struct {
		Result string `json:"result"`
	} `json:"auth_result"`
}

func (s service) endpoint(name string) string { return "https://" + s.Host + "/oauth/v1/" + name }

// checkHealth proves that Duo knows the application and its secret.
func (s service) checkHealth(ctx context.Context) error {
	status, answer, err := s.post(ctx, "health_check", url.Values{})
	switch {
	case err == nil && answer.Stat == "OK":
		return nil
	case err == nil && status < http.StatusInternalServerError:
		return httpx.Invalid("Duo refused these details (%.100s). Copy them again from its Admin Panel.", answer.Message)
	case err == nil:
		err = fmt.Errorf("HTTP status %d", status)
	}
	return httpx.Invalid("Duo did not answer at %s. Check the hostname, or try again later.", s.Host).Because(err)
}

func (s service) promptURL(login login) (string, error) {
	request, err := s.sign("https://"+s.Host, jwt.MapClaims{
		"response_type": "code", "scope": "openid", "client_id": s.ClientID,
		"duo_uname": login.username, "state": login.state, "nonce": login.nonce, "redirect_uri": login.redirectURI,
	})
	query := url.Values{"response_type": {"code"}, "client_id": {s.ClientID}, "request": {request}}
	return s.endpoint("authorize") + "?" + query.Encode(), err
}

// confirm exchanges the code for Duo's signed ID token. It returns nil only if the token approves this login.
func (s service) confirm(ctx context.Context, login login, code string) error {
	status, answer, err := s.post(ctx, "token", url.Values{
		"grant_type": {"authorization_code"}, "code": {code}, "redirect_uri": {login.redirectURI},
		"client_assertion_type": {"urn:ietf:params:oauth:client-assertion-type:jwt-bearer"},
	})
	switch {
	case err != nil:
		return factor.Unavailable(noAnswer, err)
	case answer.Error == "invalid_grant" || answer.Error == "invalid_request":
		return errNotApproved
	case status != http.StatusOK:
		return factor.Unavailable(noAnswer, fmt.Errorf("HTTP status %d, error %.100q", status, answer.Error))
	}
	var result idTokenClaims
	secret := func(*jwt.Token) (any, error) { return []byte(s.ClientSecret), nil }
	_, err = jwt.ParseWithClaims(answer.IDToken, &result, secret,
		jwt.WithValidMethods([]string{jwt.SigningMethodHS512.Name}),
		jwt.WithIssuer(s.endpoint("token")), jwt.WithAudience(s.ClientID),
		jwt.WithExpirationRequired(), jwt.WithIssuedAt(), jwt.WithLeeway(clockSkew), jwt.WithTimeFunc(s.now))
	if err != nil {
		return factor.Unavailable("Duo's answer could not be verified.", err)
	}
	sameLogin := strings.EqualFold(result.Username, login.username) && result.Nonce == login.nonce
	if !sameLogin || result.AuthResult.Result != "allow" {
		return errNotApproved
	}
	return nil
}

func (s service) post(ctx context.Context, name string, form url.Values) (status int, answer reply, err error) {
	claims := jwt.MapClaims{"sub": s.ClientID, "jti": rand.Text(), "iat": s.now().Unix()}
	assertion, err := s.sign(s.endpoint(name), claims)
	if err != nil {
		return 0, answer, fmt.Errorf("sign the client assertion: %w", err)
	}
	form.Set("client_id", s.ClientID)
	form.Set("client_assertion", assertion)
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, s.endpoint(name), strings.NewReader(form.Encode()))
	if err != nil {
		return 0, answer, fmt.Errorf("build the request: %w", err)
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	status, body, err := s.httpClient.Do(request)
	if err == nil && json.Unmarshal(body, &answer) != nil {
		err = fmt.Errorf("HTTP status %d, without the expected JSON", status)
	}
	return status, answer, err
}

func (s service) sign(audience string, claims jwt.MapClaims) (string, error) {
	claims["iss"], claims["aud"], claims["exp"] = s.ClientID, audience, s.now().Add(signatureLifetime).Unix()
	return jwt.NewWithClaims(jwt.SigningMethodHS512, claims).SignedString([]byte(s.ClientSecret))
}
