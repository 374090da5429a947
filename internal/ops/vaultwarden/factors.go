package vaultwarden

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/duo"
	"github.com/fidovault/fidovault/internal/feature/emailcode"
	"github.com/fidovault/fidovault/internal/feature/factor"
	"github.com/fidovault/fidovault/internal/feature/totp"
	"github.com/fidovault/fidovault/internal/feature/yubikey"
)

// Providers are the second factors that can import their settings from Vaultwarden.
type Providers struct {
	TOTP    *totp.Provider
	Email   *emailcode.Provider
	YubiKey *yubikey.Provider
	Duo     *duo.Provider
}

// Providers, as the protocol numbers them.
const (
	providerApp      = 0
	providerEmail    = 1
	providerDuo      = 2
	providerYubiKey  = 3
	providerU2F      = 4
	providerWebAuthn = 7
	// From here on, Vaultwarden's rows are open challenges.
	firstChallenge = 1000
)

func (p *plan) planFactors() {
	kept, lost := map[uuid.UUID]bool{}, map[uuid.UUID]bool{}
	for _, old := range p.from.factors {
		user := p.users.get(old.UserUUID)
		// Vaultwarden has copied each U2F key into its WebAuthn row, and uses only that.
		if user == nil || !old.Enabled || old.Atype == providerU2F || old.Atype >= firstChallenge {
			continue
		}
		before := len(p.keys) + len(p.factors)
		if err := p.planFactor(user, &old); err != nil {
			p.skip("A second factor of %s: %s.", user.Email, strings.TrimSuffix(err.Error(), "."))
			lost[user.ID] = true
		}
		kept[user.ID] = kept[user.ID] || len(p.keys)+len(p.factors) > before
	}
	for i, user := range p.users.rows {
		if lost[user.ID] && !kept[user.ID] {
			p.users.rows[i].Disabled = true
			p.note("%s is disabled, because it has no second factor left and its password alone would log in. "+
				"To allow that, run `fidovault user enable`.", user.Email)
		}
	}
}

func (p *plan) planFactor(user *store.User, old *oldFactor) (err error) {
	if old.Atype == providerWebAuthn {
		return p.planKeys(user, old.Data)
	}
	var data struct {
		Email, Host, IK, SK string
		Keys                []string
		NFC                 bool
	}
	unreadable := json.Unmarshal([]byte(old.Data), &data) != nil

	var save factor.Import
	switch old.Atype {
	case providerApp:
		save, err = p.providers.TOTP.PrepareImport(old.Data, old.LastUsed)
	case providerEmail:
		save, err = p.providers.Email.PrepareImport(data.Email)
		if !p.Mail.Enabled() {
			p.note("%s logs in with mailed codes, which need FIDOVAULT_SMTP_HOST.", user.Email)
		}
	case providerYubiKey:
		save, err = p.providers.YubiKey.PrepareImport(data.Keys, data.NFC)
		if p.Config.Providers.Yubico.ClientID == 0 {
			p.note("%s logs in with YubiKey codes, which need FIDOVAULT_YUBICO_CLIENT_ID.", user.Email)
		}
	case providerDuo:
		if global := p.from.settings; unreadable {
			data.Host, data.IK, data.SK = global.DuoHost, global.DuoID, global.DuoKey
		}
		if save, err = p.providers.Duo.PrepareImport(data.Host, data.IK, data.SK); err != nil && unreadable {
			err = errors.New("it uses the server's Duo keys, which are not in config.json")
		}
	default:
		err = fmt.Errorf("its kind, %d, is unknown", old.Atype)
	}
	if err == nil {
		p.factors = append(p.factors, func(tx *gorm.DB) error { return save(tx, user) })
	}
	return err
}
