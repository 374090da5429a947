package client

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

const (
	tokenPath = "/identity/connect/token"
	clientID  = "cli"
)

// Provider is a kind of second factor.
type Provider int

// The providers, numbered as on the wire. Remembered and RecoveryCode are accepted but never offered.
const (
	Remembered   Provider = 5
	FIDO2        Provider = 7
	RecoveryCode Provider = 8
)

// Providers holds the second factors that an account offers, each with its parameters as JSON.
// Those of FIDO2 are WebAuthn request options.
type Providers map[Provider]json.RawMessage

// Proof is the answer to a second-factor challenge.
type Proof struct {
	Provider Provider
	// Token is the code, or for FIDO2 the assertion as JSON.
	Token string
	// Remember asks for a token that stands in for the second factor on this device; see [Session.RememberToken].
	Remember bool
}

// SecondFactor is called once during a login, if the account asks for a second factor.
type SecondFactor func(ctx context.Context, offered Providers) (Proof, error)

// Ceremony takes WebAuthn options as JSON and returns the resulting credential as JSON.
type Ceremony func(options json.RawMessage) (json.RawMessage, error)

// WithKey answers with a FIDO2 key.
func WithKey(sign Ceremony) SecondFactor {
	return func(_ context.Context, offered Providers) (Proof, error) {
		options, ok := offered[FIDO2]
		if !ok {
			return Proof{}, fmt.Errorf("%w, and the account does not offer FIDO2", ErrSecondFactorRequired)
		}
		assertion, err := sign(options)
		return Proof{Provider: FIDO2, Token: string(assertion)}, err
	}
}

// WithCode answers with a code that is known beforehand, such as the recovery code or a remember token.
func WithCode(provider Provider, code string) SecondFactor {
	return func(context.Context, Providers) (Proof, error) {
		return Proof{Provider: provider, Token: code}, nil
	}
}

// APIKey logs in without a second factor. It opens nothing without the master password.
type APIKey struct {
	// ClientID is "user." and the account's id.
	ClientID     string
	ClientSecret string
}

// Prelogin returns how an account derives its master key. An unknown email gets a plausible answer too.
func (c *Client) Prelogin(ctx context.Context, email string) (vaultcrypto.KDF, error) {
	var reply struct{ KDFSettings vaultcrypto.KDF }
	err := c.Do(ctx, http.MethodPost, "/identity/accounts/prelogin", object{"email": email}, &reply)
	return reply.KDFSettings, err
}

// Login returns an unlocked session. With a nil second, an account that needs a second factor gives
// [ErrSecondFactorRequired].
func (c *Client) Login(ctx context.Context, email, password string, second SecondFactor) (*Session, error) {
	kdf, err := c.Prelogin(ctx, email)
	if err != nil {
		return nil, err
	}
	master, err := vaultcrypto.DeriveMasterKey(password, email, kdf)
	if err != nil {
		return nil, err
	}
	form := c.loginForm("password", clientID, "api offline_access")
	form.Set("username", email)
	form.Set("password", master.PasswordHash(password))

	var granted grant
	err = c.Do(ctx, http.MethodPost, tokenPath, form, &granted)
	if refusal, ok := errors.AsType[*Error](err); ok && len(refusal.providers) > 0 && second != nil {
		proof, proofErr := second(ctx, refusal.providers)
		if proofErr != nil {
			return nil, proofErr
		}
		form.Set("twoFactorProvider", strconv.Itoa(int(proof.Provider)))
		form.Set("twoFactorToken", proof.Token)
		if proof.Remember {
			form.Set("twoFactorRemember", "1")
		}
		err = c.Do(ctx, http.MethodPost, tokenPath, form, &granted)
	}
	if err != nil {
		return nil, markRefusedGrant(err, ErrLoginRefused)
	}

	userKey, err := master.Stretch().Unwrap(granted.Key)
	if err != nil {
		return nil, fmt.Errorf("client: opening the user key: %w", err)
	}
	session := &Session{
		client: c, accessToken: granted.AccessToken, renewal: refreshForm(granted.RefreshToken),
		rememberToken: granted.TwoFactorToken,
	}
	session.userKey.Store(&userKey)
	session.passwordHash.Store(new(form.Get("password")))
	return session, nil
}

// LoginWithAPIKey returns a locked session; see [Session.Unlock].
func (c *Client) LoginWithAPIKey(ctx context.Context, key APIKey) (*Session, error) {
	form := c.loginForm("client_credentials", key.ClientID, "api")
	form.Set("client_secret", key.ClientSecret)
	return c.open(ctx, form, ErrLoginRefused)
}

// Resume continues a session from its [Session.RefreshToken]. The session is locked; see [Session.Unlock].
func (c *Client) Resume(ctx context.Context, refreshToken string) (*Session, error) {
	return c.open(ctx, refreshForm(refreshToken), ErrLoggedOut)
}

func (c *Client) open(ctx context.Context, renewal url.Values, refused error) (*Session, error) {
	session := &Session{client: c, renewal: renewal}
	if err := session.renew(ctx); err != nil {
		return nil, markRefusedGrant(err, refused)
	}
	return session, nil
}

type grant struct {
	AccessToken    string `json:"access_token"`
	RefreshToken   string `json:"refresh_token"`
	Key            string
	TwoFactorToken string

	UserDecryptionOptions struct{ WebAuthnPRFOption *vaultcrypto.PRFKeySet }
}

func (c *Client) loginForm(grantType, id, scope string) url.Values {
	return url.Values{
		"grant_type": {grantType}, "client_id": {id}, "scope": {scope},
		"deviceType": {deviceTypeSDK}, "deviceIdentifier": {c.options.DeviceID}, "deviceName": {c.options.DeviceName},
	}
}

func refreshForm(token string) url.Values {
	return url.Values{"grant_type": {"refresh_token"}, "client_id": {clientID}, "refresh_token": {token}}
}
