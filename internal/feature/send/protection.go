package send

import (
	"context"
	"encoding/base64"
	"slices"
	"strings"
	"unicode"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// How a recipient is checked, as the protocol numbers it.
const (
	authEmail    = 0
	authPassword = 1
	authNone     = 2
)

const (
	maxEmailsLength = 4000
	// hashPlaceholder is sent where clients expect the stored hash. They only test it for presence, and echo it in edits.
	hashPlaceholder = "cHJvdGVjdGVk"
)

func authTypeOf(row *store.Send) int {
	switch {
	case row.Emails != "":
		return authEmail
	case row.PasswordHash != "":
		return authPassword
	}
	return authNone
}

func sameProtection(a, b *store.Send) bool {
	return a.PasswordHash == b.PasswordHash && a.Emails == b.Emails
}

// protectionHash is a hash of a Send's protection. When that changes, the tokens and codes issued earlier stop working.
func (s *Service) protectionHash(row *store.Send, recipient string) string {
	hash := s.Auth.ServerKey().Hash("send", row.ID.String(), row.PasswordHash, row.Emails, recipient)
	return base64.RawURLEncoding.EncodeToString(hash)
}

func (r *request) hasNewPassword() bool {
	return strings.TrimSpace(r.Password) != "" && r.Password != hashPlaceholder
}

// wantedAuthType keeps the stored protection if the request has none, because an older client may not know about it.
func (r *request) wantedAuthType(row *store.Send) int {
	switch {
	case r.AuthType != nil:
		return *r.AuthType
	case strings.TrimSpace(r.Emails) != "":
		return authEmail
	case r.hasNewPassword():
		return authPassword
	}
	return authTypeOf(row)
}

func (s *Service) applyProtection(ctx context.Context, stated *request, row *store.Send) (err error) {
	switch wanted := stated.wantedAuthType(row); {
	case wanted == authEmail:
		if stated.AuthType == nil && strings.TrimSpace(stated.Emails) == "" {
			return nil
		}
		if row.Emails == "" && !s.Mail.Enabled() {
			return httpx.Invalid("This server is not set up to send mail, so it cannot verify recipients. " +
				"Use a password instead.")
		}
		row.PasswordHash = ""
		row.Emails, err = normalEmails(stated.Emails)
	case wanted != authPassword && wanted != authNone:
		return httpx.Invalid("The authType %d is not known.", wanted)
	case stated.hasNewPassword():
		row.Emails = ""
		row.PasswordHash, err = s.Auth.HashSharedPassword(ctx, stated.Password)
	case wanted == authNone:
		row.PasswordHash, row.Emails = "", ""
	case row.PasswordHash == "":
		return httpx.Invalid("The field password is required for a Send with a password.")
	}
	return err
}

func normalEmails(list string) (string, error) {
	if len(list) > maxEmailsLength {
		return "", httpx.Invalid("The list of recipients may have at most %d characters.", maxEmailsLength)
	}
	var emails []string
	isSeparator := func(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) }
	for typed := range strings.FieldsFuncSeq(list, isSeparator) {
		email, err := wire.Email(typed)
		if err != nil {
			return "", httpx.Invalid("The recipient %.80q is not an email address.", typed)
		}
		if !slices.Contains(emails, email) {
			emails = append(emails, email)
		}
	}
	if len(emails) == 0 {
		return "", httpx.Invalid("Email verification needs at least one recipient.")
	}
	return strings.Join(emails, ","), nil
}

func guessAt(c *httpx.Context, row *store.Send) limit.Guess {
	return limit.Guess{Addr: c.Addr, Account: "send " + row.ID.String()}
}

func (s *Service) checkPassword(c *httpx.Context, row *store.Send, password string, wrong error) error {
	return s.Auth.Try(c, guessAt(c, row), wrong, func() (bool, error) {
		return s.Auth.MatchesSharedPassword(c.Ctx(), row.PasswordHash, password)
	})
}
