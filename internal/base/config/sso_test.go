package config_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fidovault/fidovault/internal/base/config"
)

func TestSSOSettingsAreTakenAsProvidersShowThem(t *testing.T) {
	assert.False(t, load(t).SSO.Enabled())
	assert.Equal(t, config.SSO{
		Issuer: "https://login.example.com/staff", ClientID: "vault", ClientSecret: "secret",
		Scopes:  []string{"openid", "email", "groups", "profile"},
		Signups: true, SignupDomains: []string{"example.com", "example.org"},
	}, load(t,
		"FIDOVAULT_SSO_ISSUER=https://login.example.com/staff/.well-known/openid-configuration", "FIDOVAULT_SSO_CLIENT_ID= vault",
		"FIDOVAULT_SSO_CLIENT_SECRET_FILE="+file(t, "secret \r\n"), "FIDOVAULT_SSO_SCOPES=email openid groups, profile",
		"FIDOVAULT_SSO_SIGNUPS=true", "FIDOVAULT_SSO_SIGNUP_DOMAINS=@Example.com, example.org",
	).SSO)
}

func TestBadSSOSettingsAreNamed(t *testing.T) {
	for setting, want := range map[string]string{
		"ISSUER=login.example.com":             "FIDOVAULT_SSO_ISSUER: \"login.example.com\" is not a URL",
		"ISSUER=https://login.example.com?a=b": "is not a URL without a query",
		"ISSUER=http://login.example.com":      "must be reached over https://",
		"ISSUER=https://login.example.com":     "FIDOVAULT_SSO_CLIENT_ID: it is needed",
		"ONLY=true":                            "FIDOVAULT_SSO_ISSUER: it is needed",
		"SIGNUP_DOMAINS=example.com":           "it needs FIDOVAULT_SSO_SIGNUPS=true",
		"SIGNUP_DOMAINS=*.example.com":         "is not a domain",
	} {
		_, err := config.Load(nil, []string{"FIDOVAULT_SSO_" + setting})
		assert.ErrorContains(t, err, want)
	}
}
