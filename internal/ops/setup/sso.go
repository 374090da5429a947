package setup

import (
	"cmp"
	"strings"
)

const (
	ssoPrefix         = "FIDOVAULT_SSO_"
	ssoSecretVariable = ssoPrefix + "CLIENT_SECRET_FILE"
)

// SSOAnswers names the OpenID Connect provider. The Issuer "none" turns single sign-on off.
type SSOAnswers struct{ Issuer, ClientID, SecretFile string }

// chooseSSO asks nothing, since few have a provider. It leaves checking the values to checkSettings.
func (p *plan) chooseSSO() error {
	answers := p.answers.SSO
	if strings.EqualFold(strings.TrimSpace(answers.Issuer), "none") {
		p.turnOff(ssoPrefix, ssoSecret)
		return nil
	}
	for _, given := range [][2]string{{"ISSUER", answers.Issuer}, {"CLIENT_ID", answers.ClientID}} {
		name := ssoPrefix + given[0]
		p.env.set(name, cmp.Or(strings.TrimSpace(given[1]), p.env.get(name)))
	}
	if answers.SecretFile == "" {
		return nil
	}
	secret, err := readSecret("--sso-client-secret-file", answers.SecretFile)
	if err != nil {
		return err
	}
	p.replaceSecret(ssoSecret, "client secret", secret)
	p.env.set(ssoPrefix+"CLIENT_SECRET", "")
	p.env.set(ssoSecretVariable, "/run/secrets/"+ssoSecret)
	return nil
}
