package fido2

import (
	"strings"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/twofactor"
)

var errNoKey = httpx.NotFound("Key")

// A keyQuery starts a query on one kind of a user's keys.
type keyQuery func(tx *gorm.DB, user *store.User) *gorm.DB

func securityKeys(tx *gorm.DB, user *store.User) *gorm.DB {
	return access.Fido2Keys(tx, user).Where(`"Passkey" = ?`, false)
}

func passkeys(tx *gorm.DB, user *store.User) *gorm.DB {
	return access.Fido2Keys(tx, user).Where(`"Passkey" = ?`, true)
}

// find returns the keys of a query, oldest first.
func find(query *gorm.DB) (keys []store.Fido2Key, err error) {
	err = query.Order(`"CreationDate", "Slot"`).Find(&keys).Error
	return keys, err
}

func kindName(passkey bool) string {
	if passkey {
		return "passkey"
	}
	return "security key"
}

// descriptor names a key to a browser.
type descriptor struct {
	Type       string   `json:"type"`
	ID         string   `json:"id"`
	Transports []string `json:"transports,omitempty"`
}

func describe(key store.Fido2Key) descriptor {
	return descriptor{"public-key", key.CredentialID, transportsOf(key)}
}

func transportsOf(key store.Fido2Key) []string {
	return strings.FieldsFunc(key.Transports, func(r rune) bool { return r == ',' })
}

// keyReply describes a key to its owner.
type keyReply struct {
	ID                uuid.UUID  `json:"id"`
	Name              string     `json:"name"`
	CredentialType    int        `json:"credentialType"`
	AuthenticatorType *int       `json:"authenticatorType"`
	Transports        []string   `json:"transports"`
	Compromised       bool       `json:"compromised"`
	Synced            bool       `json:"synced"`
	AAGUID            uuid.UUID  `json:"aaguid"`
	Model             *string    `json:"model"`
	ModelCompromised  bool       `json:"modelCompromised"`
	PolicyProblem     *string    `json:"policyProblem"`
	CreationDate      wire.Time  `json:"creationDate"`
	LastUsedDate      *wire.Time `json:"lastUsedDate"`
}

func (s *Service) keyReply(key store.Fido2Key) keyReply {
	model, _ := s.models.Lookup(key.AAGUID, key.AttestationKeyID)
	return keyReply{
		ID: key.ID, Name: key.Name, CredentialType: key.CredentialType, AuthenticatorType: key.AuthenticatorType,
		Transports: transportsOf(key), Compromised: key.Compromised, Synced: key.BackupEligible,
		AAGUID: key.AAGUID, Model: wire.Nullable(model.Name),
		ModelCompromised: key.ModelCompromised || model.Compromised,
		PolicyProblem:    wire.Nullable(s.policyProblem(&key)),
		CreationDate:     wire.Time(key.CreationDate), LastUsedDate: (*wire.Time)(key.LastUsedDate),
	}
}

func keyName(name string) (string, error) { return wire.RequiredText("key's name", name, 200) }

func (s *Service) rename(c *httpx.Context, kind keyQuery, id uuid.UUID, name string) error {
	name, err := keyName(name)
	if err != nil {
		return err
	}
	return s.DB.WriteAs(c.Ctx(), auth.User(c), func(tx *gorm.DB) error {
		return store.Affected(kind(tx, auth.User(c)).Where(`"Id" = ?`, id).Update("Name", name), errNoKey)
	})
}

// remove deletes the caller's keys of one kind that meet a condition, or returns errNoKey if none does.
func (s *Service) remove(c *httpx.Context, kind keyQuery, condition store.Columns) error {
	user := auth.User(c)
	return s.policies.RemoveFactors(c, user, func(tx *gorm.DB) error {
		keys, err := deleteKeys(tx, kind(tx, user).Where(condition))
		if err != nil {
			return err
		}
		if len(keys) == 0 {
			return errNoKey
		}
		if err := twofactor.FactorsRemoved(tx, s.Auth, user, credentialsOf(keys)...); err != nil {
			return err
		}
		names := wire.Map(keys, func(key store.Fido2Key) string { return key.Name })
		return s.RecordRequest(tx, c, user, keyActivity(keys[0].Passkey, "removed", strings.Join(names, ", ")))
	})
}

// deleteKeys deletes the keys of a query, and returns them.
func deleteKeys(tx, query *gorm.DB) ([]store.Fido2Key, error) {
	keys, err := find(query)
	if err != nil || len(keys) == 0 {
		return nil, err
	}
	ids := wire.Map(keys, func(key store.Fido2Key) uuid.UUID { return key.ID })
	return keys, tx.Where(`"Id" IN ?`, ids).Delete(&store.Fido2Key{}).Error
}

func credentialsOf(keys []store.Fido2Key) auth.Credentials {
	return wire.Map(keys, func(key store.Fido2Key) auth.Credential { return auth.KeyCredential(key.ID) })
}
