package authenticator

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
)

// Caller is the page or app that asks for a ceremony. A browser would refuse an origin that does not belong
// to the relying party; here it is signed as given, for the relying party to refuse.
type Caller struct {
	// Origin is such as https://vault.example.com or android:apk-key-hash:….
	Origin string
	// CrossOrigin says that the page is framed by another origin. Setting TopOrigin implies it.
	CrossOrigin bool
	// TopOrigin is the origin of the outermost page. Older browsers leave it out.
	TopOrigin string
}

func (c Caller) clientData(ceremony string, challenge []byte) []byte {
	return marshal(struct {
		Type        string `json:"type"`
		Challenge   string `json:"challenge"`
		Origin      string `json:"origin"`
		CrossOrigin bool   `json:"crossOrigin"`
		TopOrigin   string `json:"topOrigin,omitempty"`
	}{ceremony, b64url(challenge), c.Origin, c.CrossOrigin || c.TopOrigin != "", c.TopOrigin})
}

// rpID returns the RP ID that the options name, or else the caller's host.
func (c Caller) rpID(named string) (string, error) {
	if c.Origin == "" {
		return "", errors.New("authenticator: the caller has no origin")
	}
	if named != "" {
		return named, nil
	}
	if origin, err := url.Parse(c.Origin); err == nil && origin.Hostname() != "" {
		return origin.Hostname(), nil
	}
	return "", fmt.Errorf("authenticator: the options have no RP ID, and the origin %q has no host", c.Origin)
}

// options holds the members of both creation and request options.
type options struct {
	Challenge  blob
	Extensions struct{ PRF *prfRequest }

	RP          struct{ ID string }
	User        struct{ ID blob }
	Algorithms  []offer     `json:"pubKeyCredParams"`
	Exclude     descriptors `json:"excludeCredentials"`
	Selection   selection   `json:"authenticatorSelection"`
	Attestation string

	RPID             string
	Allow            descriptors `json:"allowCredentials"`
	UserVerification string

	Wrapped *options `json:"publicKey"`
}

type offer struct{ Alg Algorithm }

type selection struct {
	Attachment         Attachment `json:"authenticatorAttachment"`
	ResidentKey        string
	RequireResidentKey bool
	UserVerification   string
}

type descriptor struct{ ID blob }

type descriptors []descriptor

func parseOptions(text []byte) (*options, error) {
	parsed := new(options)
	if err := json.Unmarshal(text, parsed); err != nil {
		return nil, fmt.Errorf("authenticator: reading the options: %w", err)
	}
	if parsed.Wrapped != nil {
		parsed = parsed.Wrapped
	}
	if len(parsed.Challenge) == 0 {
		return nil, errors.New("authenticator: the options have no challenge")
	}
	return parsed, nil
}

func (o *options) offers(alg Algorithm) bool {
	if len(o.Algorithms) == 0 {
		return alg == ES256 || alg == RS256 // WebAuthn's default
	}
	return slices.Contains(o.Algorithms, offer{alg})
}

func (s selection) discoverable() bool {
	if s.ResidentKey == "" {
		return s.RequireResidentKey
	}
	return s.ResidentKey == "required" || s.ResidentKey == "preferred"
}

func (list descriptors) has(id []byte) bool {
	return slices.ContainsFunc(list, func(d descriptor) bool { return bytes.Equal(d.ID, id) })
}

// blob is base64 in either alphabet, padded or not.
type blob []byte

func (b *blob) UnmarshalText(text []byte) (err error) {
	urlSafe := strings.NewReplacer("+", "-", "/", "_", "=", "").Replace(string(text))
	*b, err = base64.RawURLEncoding.DecodeString(urlSafe)
	return err
}
