package wire

import (
	"net/mail"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

const maxEmailLength = 256

// Text trims one line that a user typed and checks that it fits a column of limit characters.
func Text(field, value string, limit int) (string, error) {
	value = strings.TrimSpace(value)
	if !IsPlain(value) {
		return "", httpx.Invalid("The %s must be one line of text, without control characters.", field)
	}
	// SQL Server measures in UTF-16 units, and so do the clients.
	if len(utf16.Encode([]rune(value))) > limit {
		return "", httpx.Invalid("The %s may have at most %d characters.", field, limit)
	}
	return value, nil
}

// RequiredText is Text for a value that must not be empty.
func RequiredText(field, value string, limit int) (string, error) {
	value, err := Text(field, value, limit)
	if err == nil && value == "" {
		return "", httpx.Invalid("The %s is required.", field)
	}
	return value, err
}

// Name checks the name of a person.
func Name(name string) (string, error) { return Text("name", name, 100) }

// Hint checks a master password hint.
func Hint(hint string) (string, error) { return Text("password hint", hint, 200) }

// IsPlain reports whether every database can store and compare value.
func IsPlain(value string) bool {
	return utf8.ValidString(value) && !strings.ContainsFunc(value, unicode.IsControl)
}

// NormalEmail spells an address as clients do when they use it as salt.
func NormalEmail(email string) string { return strings.ToLower(strings.TrimSpace(email)) }

// Email normalises and checks an address.
func Email(email string) (string, error) {
	email, err := RequiredText("email address", NormalEmail(email), maxEmailLength)
	if err != nil {
		return "", err
	}
	if parsed, err := mail.ParseAddress(email); err != nil || parsed.Address != email {
		return "", httpx.Invalid("The email address is not valid.")
	}
	return email, nil
}
