package client

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

// ErrVerificationMailed means that [Client.Register] has made no account yet: the server has mailed a link.
// Call it again with the link's token as VerificationToken.
var ErrVerificationMailed = errors.New("client: the server has mailed a link to verify the address")

// Registration describes a new account. Only Email and Password are required.
type Registration struct {
	Email, Password string
	Name            string
	// Hint is stored in the clear.
	Hint string
	// KDF defaults to [vaultcrypto.DefaultKDF].
	KDF vaultcrypto.KDF
	// InvitationToken is the invite parameter of an invitation link.
	InvitationToken string
	// OrganizationLink is the link of an invitation to an organization, which [Session.AcceptInvitation] takes next.
	OrganizationLink string
	// VerificationToken is the token parameter of the mailed link; see [ErrVerificationMailed].
	VerificationToken string
}

// Register makes an account, with fresh keys. It does not log in.
func (c *Client) Register(ctx context.Context, r Registration) error {
	if r.Password == "" {
		return errEmptyPassword
	}
	body := object{"email": r.Email, "name": r.Name, "masterPasswordHint": r.Hint}
	switch {
	case r.InvitationToken != "":
		body["invitationToken"] = r.InvitationToken
	case r.OrganizationLink != "":
		invited, err := parseInvitation(r.OrganizationLink)
		if err != nil {
			return err
		}
		body["orgInviteToken"], body["organizationUserId"] = invited.token, invited.memberID
	case r.VerificationToken != "":
		body["emailVerificationToken"] = r.VerificationToken
	default:
		var token string
		start := object{"email": r.Email, "name": r.Name}
		if err := c.Do(ctx, http.MethodPost, "/identity/accounts/register/send-verification-email", start, &token); err != nil {
			return err
		}
		if token == "" {
			return ErrVerificationMailed
		}
		body["emailVerificationToken"] = token
	}

	userKey := vaultcrypto.NewKey()
	derived, err := deriveCredentials(r.Password, r.Email, cmp.Or(r.KDF, vaultcrypto.DefaultKDF()), userKey)
	if err != nil {
		return err
	}
	if body["userAsymmetricKeys"], err = vaultcrypto.NewKeyPair(userKey); err != nil {
		return err
	}
	body["masterPasswordAuthentication"], body["masterPasswordUnlock"] = derived.authentication(), derived.unlock()
	return c.Do(ctx, http.MethodPost, "/identity/accounts/register/finish", body, nil)
}

var errEmptyPassword = errors.New("client: the master password is empty")

// credentials is what the server stores about a master password.
type credentials struct {
	salt       string
	kdf        vaultcrypto.KDF
	hash       string
	wrappedKey string
}

func deriveCredentials(password, email string, kdf vaultcrypto.KDF, userKey vaultcrypto.Key) (credentials, error) {
	master, err := vaultcrypto.DeriveMasterKey(password, email, kdf)
	if err != nil {
		return credentials{}, err
	}
	return credentials{
		salt: strings.ToLower(strings.TrimSpace(email)), kdf: kdf,
		hash: master.PasswordHash(password), wrappedKey: master.Stretch().Wrap(userKey),
	}, nil
}

func (c credentials) authentication() object {
	return object{"kdf": c.kdf, "salt": c.salt, "masterPasswordAuthenticationHash": c.hash}
}

func (c credentials) unlock() object {
	return object{"kdf": c.kdf, "salt": c.salt, "masterKeyWrappedUserKey": c.wrappedKey}
}
