package server

import (
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/feature/duo"
	"github.com/fidovault/fidovault/internal/feature/emailcode"
	"github.com/fidovault/fidovault/internal/feature/totp"
	"github.com/fidovault/fidovault/internal/feature/twofactor"
	"github.com/fidovault/fidovault/internal/feature/yubikey"
)

// otherProviders returns the second factors beside WebAuthn.
func otherProviders(base *core.Core, options core.Options) []twofactor.Provider {
	return []twofactor.Provider{totp.New(base), emailcode.New(base), duo.New(base, options.Transport), yubikey.New(base, options.Transport)}
}
