package client

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Test for these with [errors.Is]. Where the server's answer is the cause, [errors.As] gives the [*Error] too.
var (
	// ErrLoginRefused means a wrong email, password, API key, passkey or second factor.
	ErrLoginRefused = errors.New("client: login refused")
	// ErrSecondFactorRequired means that the account needs a second factor that the login did not supply.
	ErrSecondFactorRequired = errors.New("client: a second factor is required")
	// ErrLoggedOut means that the session has ended, and only a new login helps.
	ErrLoggedOut = errors.New("client: the session has ended")
	// ErrLocked means that the session has no keys yet; see [Session.Unlock].
	ErrLocked = errors.New("client: the vault is locked")
	// ErrWrongPassword means that a master password did not open the account's key.
	ErrWrongPassword = errors.New("client: wrong master password")
	// ErrProofRequired means that a change needs a recent login. Call [Session.VerifyPassword], and repeat it.
	ErrProofRequired = errors.New("client: the change needs recent proof")
	// ErrKeyRequired means that a change needs a security key or passkey. Call [Session.VerifyKey], and repeat it.
	ErrKeyRequired = errors.New("client: the change needs a security key or passkey")
	// ErrNotFound means that a thing does not exist, or is someone else's.
	ErrNotFound = errors.New("client: not found")
	// ErrStale means that an item has changed since it was read. Read it again and repeat the edit.
	ErrStale = errors.New("client: the item has changed since it was read")
	// ErrUntrustedContact means that the account has an emergency contact whom [Session.RotateKey] was not told to trust.
	ErrUntrustedContact = errors.New("client: an emergency contact's key is not among the trusted ones")
	// ErrUntrustedKey means that a member's or an organization's key does not have a fingerprint that the caller gave.
	ErrUntrustedKey = errors.New("client: a public key is not among the trusted ones")
	// ErrRateLimited means too many attempts; see [Error.RetryAfter].
	ErrRateLimited = errors.New("client: too many attempts")
)

// Error is a refusal from the server.
type Error struct {
	// Status is the HTTP status.
	Status int
	// Message is the server's text for the user.
	Message string
	// Code names the check that refused a FIDO2 key, such as "origin" or "policy". Other refusals may have none.
	Code string
	// RetryAfter is how long the server asks to wait, or 0.
	RetryAfter time.Duration
	// Body is the answer as it came.
	Body []byte

	oauthCode string
	providers Providers
}

func (e *Error) Error() string {
	return fmt.Sprintf("server answered %d: %s", e.Status, e.Message)
}

// Is matches the refusal to this package's Err values.
func (e *Error) Is(target error) bool {
	switch target {
	case ErrSecondFactorRequired:
		return len(e.providers) > 0
	case ErrLoggedOut:
		return e.Status == http.StatusUnauthorized
	case ErrProofRequired:
		return e.Code == "proof"
	case ErrKeyRequired:
		return e.Code == "key"
	case ErrNotFound:
		return e.Status == http.StatusNotFound
	case ErrStale:
		return e.Status == http.StatusBadRequest && strings.Contains(e.Message, "out of date")
	case ErrRateLimited:
		return e.Status == http.StatusTooManyRequests
	}
	return false
}

func newError(response *http.Response, body []byte) *Error {
	var answer struct {
		Message          string
		ValidationErrors map[string][]string
		ErrorModel       struct{ Message string }
		Check            string    `json:"code"`
		Code             string    `json:"error"`
		Description      string    `json:"error_description"`
		Providers        Providers `json:"TwoFactorProviders2"`
	}
	_ = json.Unmarshal(body, &answer) // a proxy's error page is not JSON; the status then speaks alone

	var details []string
	for _, field := range slices.Sorted(maps.Keys(answer.ValidationErrors)) {
		details = append(details, answer.ValidationErrors[field]...)
	}
	seconds, _ := strconv.Atoi(response.Header.Get("Retry-After"))
	return &Error{
		Status: response.StatusCode,
		Message: cmp.Or(strings.Join(details, " "), answer.ErrorModel.Message, answer.Message,
			answer.Description, answer.Code, http.StatusText(response.StatusCode)),
		Code:       answer.Check,
		RetryAfter: time.Duration(seconds) * time.Second,
		Body:       body,
		oauthCode:  answer.Code,
		providers:  answer.Providers,
	}
}

// markRefusedGrant adds meaning to an error that says the credentials were bad, rather than the server or the network.
func markRefusedGrant(err, meaning error) error {
	refusal, ok := errors.AsType[*Error](err)
	if ok && refusal.Status == http.StatusBadRequest && len(refusal.providers) == 0 &&
		(refusal.oauthCode == "invalid_grant" || refusal.oauthCode == "invalid_client") {
		return fmt.Errorf("%w: %w", meaning, err)
	}
	return err
}
