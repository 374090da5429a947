package wire

import (
	"fmt"
	"regexp"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

// The web vault and pkg/vaultcrypto remove this ending before they use an address as the salt of the master key.
var setAsideEnding = regexp.MustCompile(`\.unverified-\d+\.invalid$`)

// SetAside returns the name under which the nth unverified account that lost an address logs in.
func SetAside(email string, nth int) (string, error) {
	return Email(fmt.Sprintf("%s.unverified-%d.invalid", email, nth))
}

// IsSetAside reports whether an address is one from SetAside.
func IsSetAside(email string) bool { return setAsideEnding.MatchString(email) }

// NewEmail is Email for an address that an account is about to take.
func NewEmail(email string) (string, error) {
	email, err := Email(email)
	if IsSetAside(email) {
		return "", httpx.Invalid("The email address is not valid.")
	}
	return email, err
}
