package fido2

import (
	"cmp"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// keySet lets a passkey's PRF output unlock the vault. It is an RSA pair of its own, so the user key can be
// replaced without the passkey being present.
type keySet struct {
	PrivateKey string `json:"encryptedPrivateKey"`
	PublicKey  string `json:"encryptedPublicKey"`
	UserKey    string `json:"encryptedUserKey"`
}

func (k keySet) check() error {
	return cmp.Or(wire.ShortCiphertext("encryptedPrivateKey", k.PrivateKey), checkRotatable(k.PublicKey, k.UserKey))
}

func checkRotatable(publicKey, userKey string) error {
	return cmp.Or(wire.ShortCiphertext("encryptedPublicKey", publicKey), wire.RSACiphertext("encryptedUserKey", userKey))
}

// PRFOption is what a client needs, beside the passkey, to unlock the vault.
type PRFOption struct {
	EncryptedPrivateKey string   `json:"encryptedPrivateKey"`
	EncryptedUserKey    string   `json:"encryptedUserKey"`
	CredentialID        string   `json:"credentialId"`
	Transports          []string `json:"transports"`
}

func prfOption(key *store.Fido2Key) *PRFOption {
	if key.EncryptedUserKey == "" {
		return nil
	}
	return &PRFOption{key.EncryptedPrivateKey, key.EncryptedUserKey, key.CredentialID, transportsOf(*key)}
}

// PRFOptions returns the passkeys that can unlock a user's vault. Unlocking does not ask the server,
// so a key that may no longer log in is left out.
func (s *Service) PRFOptions(tx *gorm.DB, user *store.User) (options []PRFOption, err error) {
	keys, err := find(passkeys(tx, user))
	for _, key := range keys {
		if option := prfOption(&key); option != nil && !key.Compromised && s.meetsPolicy(key) {
			options = append(options, *option)
		}
	}
	return options, err
}

// PrepareRotation implements rotation.Part.
func (*Service) PrepareRotation(request *wire.Rotation, user *store.User) (func(tx *gorm.DB) error, error) {
	sets := request.Unlock.Passkeys
	ids := make([]uuid.UUID, len(sets))
	for i, set := range sets {
		if err := checkRotatable(set.PublicKey, set.UserKey); err != nil {
			return nil, err
		}
		ids[i] = set.ID
	}
	return func(tx *gorm.DB) error {
		if err := wire.CheckComplete("passkeys", passkeys(tx, user).Where(`"EncryptedUserKey" <> ''`), ids); err != nil {
			return err
		}
		for _, set := range sets {
			columns := store.Columns{"EncryptedPublicKey": set.PublicKey, "EncryptedUserKey": set.UserKey}
			if err := passkeys(tx, user).Where(`"Id" = ?`, set.ID).Updates(columns).Error; err != nil {
				return err
			}
		}
		return nil
	}, nil
}
