package client

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
)

const passkeysPath = "/api/webauthn" //nolint:gosec // a route, not a secret

// ErrNoPRF means that a passkey gave no PRF output, and so cannot unlock the vault.
var ErrNoPRF = errors.New("client: the passkey gave no PRF output")

// PRFStatus says whether a passkey unlocks the vault as well as logging in.
type PRFStatus int

// The statuses, numbered as on the wire.
const (
	PRFEnabled     PRFStatus = iota
	PRFSupported             // it could; see [Session.EnablePasskeyUnlock]
	PRFUnsupported           // the master password unlocks
)

// Passkey logs in by itself, with no password.
type Passkey struct {
	FIDO2Key
	PRFStatus PRFStatus `json:"prfStatus"`
}

// LoginWithPasskey logs in as the owner of whichever passkey signs. The session is unlocked if the passkey has
// [PRFEnabled] and gives its PRF output, and locked otherwise; see [Session.Unlock].
//
// Here and in the other passkey methods the options ask for the PRF extension, and the ceremony returns the
// results in clientExtensionResults, as a browser's toJSON does. They are never sent to the server.
func (c *Client) LoginWithPasskey(ctx context.Context, sign Ceremony) (*Session, error) {
	var asked challenge
	if err := c.Do(ctx, http.MethodGet, "/identity/accounts/webauthn/assertion-options", nil, &asked); err != nil {
		return nil, err
	}
	answer, err := asked.answer(sign)
	if err != nil {
		return nil, err
	}
	form := c.loginForm("webauthn", clientID, "api offline_access")
	form.Set("token", asked.Token)
	form.Set("deviceResponse", string(answer.credential))
	var granted grant
	if err := c.Do(ctx, http.MethodPost, tokenPath, form, &granted); err != nil {
		return nil, markRefusedGrant(err, ErrLoginRefused)
	}

	session := &Session{client: c, accessToken: granted.AccessToken, renewal: refreshForm(granted.RefreshToken)}
	if set := granted.UserDecryptionOptions.WebAuthnPRFOption; set != nil && answer.prfKey != nil {
		userKey, err := set.Unwrap(*answer.prfKey)
		if err != nil {
			return nil, fmt.Errorf("client: opening the user key with the passkey: %w", err)
		}
		session.userKey.Store(&userKey)
	}
	return session, nil
}

// Passkeys lists the account's passkeys.
func (s *Session) Passkeys(ctx context.Context) ([]Passkey, error) {
	var list struct{ Data []Passkey }
	err := s.Do(ctx, http.MethodGet, passkeysPath, nil, &list)
	return list.Data, err
}

// AddPasskey registers the credential that create makes. Many security keys give no PRF output at this point;
// the passkey then has [PRFSupported] until [Session.EnablePasskeyUnlock] is called.
func (s *Session) AddPasskey(ctx context.Context, password, name string, create Ceremony) (Passkey, error) {
	answer, body, err := s.passkeyCeremony(ctx, password, "/attestation-options", create)
	if err != nil {
		return Passkey{}, err
	}
	body["name"], body["supportsPrf"] = name, answer.supportsPRF
	var added Passkey
	err = s.Do(ctx, http.MethodPost, passkeysPath, body, &added)
	return added, err
}

// EnablePasskeyUnlock lets the passkey that signs unlock the vault from now on.
func (s *Session) EnablePasskeyUnlock(ctx context.Context, password string, sign Ceremony) error {
	answer, body, err := s.passkeyCeremony(ctx, password, "/assertion-options", sign)
	if err != nil {
		return err
	}
	if answer.prfKey == nil {
		return ErrNoPRF
	}
	return s.Do(ctx, http.MethodPut, passkeysPath, body, nil)
}

// DeletePasskey deletes a passkey.
func (s *Session) DeletePasskey(ctx context.Context, password, id string) error {
	if id == "" {
		return errNoID
	}
	return s.doWithPassword(ctx, password, http.MethodPost, passkeysPath+"/"+url.PathEscape(id)+"/delete", object{}, nil)
}

func (s *Session) passkeyCeremony(
	ctx context.Context, password, optionsPath string, ceremony Ceremony,
) (passkeyAnswer, object, error) {
	account, err := s.prove(ctx, password)
	if err != nil {
		return passkeyAnswer{}, nil, err
	}
	var asked challenge
	proof := object{"masterPasswordHash": account.hash}
	if err := s.Do(ctx, http.MethodPost, passkeysPath+optionsPath, proof, &asked); err != nil {
		return passkeyAnswer{}, nil, err
	}
	answer, err := asked.answer(ceremony)
	if err != nil {
		return passkeyAnswer{}, nil, err
	}
	body, err := answer.body(asked.Token, account.userKey)
	return answer, body, err
}
