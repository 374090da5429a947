package config

// SSO names the identity provider.
type SSO struct{}

var ssoSettings []Setting

func (SSO) conflicts() []error { return nil }
