package server

import (
	"net/http"

	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/mds"
	"github.com/fidovault/fidovault/internal/feature/account"
	"github.com/fidovault/fidovault/internal/feature/activity"
	"github.com/fidovault/fidovault/internal/feature/device"
	"github.com/fidovault/fidovault/internal/feature/devicelogin"
	"github.com/fidovault/fidovault/internal/feature/domains"
	"github.com/fidovault/fidovault/internal/feature/duo"
	"github.com/fidovault/fidovault/internal/feature/emailcode"
	"github.com/fidovault/fidovault/internal/feature/emergency"
	"github.com/fidovault/fidovault/internal/feature/events"
	"github.com/fidovault/fidovault/internal/feature/extras"
	"github.com/fidovault/fidovault/internal/feature/fido2"
	"github.com/fidovault/fidovault/internal/feature/identity"
	"github.com/fidovault/fidovault/internal/feature/meta"
	"github.com/fidovault/fidovault/internal/feature/organization"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
	"github.com/fidovault/fidovault/internal/feature/rotation"
	"github.com/fidovault/fidovault/internal/feature/send"
	"github.com/fidovault/fidovault/internal/feature/signup"
	"github.com/fidovault/fidovault/internal/feature/sso"
	"github.com/fidovault/fidovault/internal/feature/totp"
	"github.com/fidovault/fidovault/internal/feature/twofactor"
	"github.com/fidovault/fidovault/internal/feature/vault"
	"github.com/fidovault/fidovault/internal/feature/vaultsync"
	"github.com/fidovault/fidovault/internal/feature/yubikey"
	"github.com/fidovault/fidovault/internal/ops/admin"
	"github.com/fidovault/fidovault/internal/ops/vaultwarden"
)

// Features holds one instance of each feature. Building them starts nothing, so every process that opens the
// database has them all, and mounts only those that its services need.
type Features struct {
	Accounts      *account.Service
	Activity      *activity.Service
	Admin         *admin.Service
	DeviceLogins  *devicelogin.Service
	Devices       *device.Service
	Domains       *domains.Service
	Emergency     *emergency.Service
	Events        *events.Service
	Extras        *extras.Service
	FIDO2         *fido2.Service
	Identity      *identity.Service
	Meta          *meta.Service
	Organizations *organization.Service
	Policies      *orgpolicy.Service
	Rotation      *rotation.Service
	Sends         *send.Service
	Signups       *signup.Service
	SSO           *sso.Service
	Sync          *vaultsync.Service
	TwoFactor     *twofactor.Service
	Vault         *vault.Service

	providers vaultwarden.Providers
}

// newFeatures hands each feature the others that it needs. Models is nil without FIDO metadata, and a nil
// transport means the real network.
func newFeatures(base *core.Core, models *mds.Catalog, transport http.RoundTripper) *Features {
	f := &Features{
		Activity:     activity.New(base),
		DeviceLogins: devicelogin.New(base),
		Devices:      device.New(base),
		Domains:      domains.New(base),
		Events:       events.New(base),
		Extras:       extras.New(base),
		Meta:         meta.New(base),
		Policies:     orgpolicy.New(base),
		Sends:        send.New(base),
		SSO:          sso.New(base, transport),
		Vault:        vault.New(base),
	}

	f.FIDO2 = fido2.New(base, f.Policies, models)
	f.providers = vaultwarden.Providers{
		TOTP:    totp.New(base, f.Policies),
		Email:   emailcode.New(base, f.Policies, f.DeviceLogins),
		Duo:     duo.New(base, f.Policies, transport),
		YubiKey: yubikey.New(base, f.Policies, transport),
	}
	f.TwoFactor = twofactor.New(base, f.Policies,
		f.providers.TOTP, f.providers.Email, f.providers.Duo, f.providers.YubiKey, f.FIDO2)
	f.Identity = identity.New(base, f.TwoFactor, f.FIDO2, f.DeviceLogins, f.Policies)

	f.Accounts = account.New(base, f.TwoFactor, f.Policies)
	f.Organizations = organization.New(base, f.Policies)
	f.Signups = signup.New(base, f.Organizations)
	f.Emergency = emergency.New(base, f.Vault, f.Policies)
	f.Sync = vaultsync.New(base, f.Accounts, f.Vault, f.FIDO2, f.Policies)
	f.Rotation = rotation.New(base, f.Vault, f.Sends, f.Emergency, f.Organizations, f.FIDO2)
	f.Admin = admin.New(base, f.FIDO2, f.TwoFactor, f.Policies, f.Signups)
	return f
}
