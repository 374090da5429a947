// Package vaultsync answers /api/sync, which gathers what the other features keep for one user.
package vaultsync

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/account"
	"github.com/fidovault/fidovault/internal/feature/domains"
	"github.com/fidovault/fidovault/internal/feature/fido2"
	"github.com/fidovault/fidovault/internal/feature/organization"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
	"github.com/fidovault/fidovault/internal/feature/send"
	"github.com/fidovault/fidovault/internal/feature/vault"
)

// Service is the sync route.
type Service struct {
	*core.Core
	accounts *account.Service
	vault    *vault.Service
	passkeys *fido2.Service
	policies *orgpolicy.Service
}

// New returns the service.
func New(
	base *core.Core, accounts *account.Service, vault *vault.Service, passkeys *fido2.Service,
	policies *orgpolicy.Service,
) *Service {
	return &Service{Core: base, accounts: accounts, vault: vault, passkeys: passkeys, policies: policies}
}

// Mount registers the route.
func (s *Service) Mount(r *httpx.Router) {
	r.Handle(s.Auth.LoggedIn(), s.sync, "GET /api/sync")
}

// head is the reply without the items, which are streamed after it.
type head struct {
	Object         string                    `json:"object"`
	Profile        *account.Profile          `json:"profile"`
	UserDecryption userDecryption            `json:"userDecryption"`
	Folders        []vault.Folder            `json:"folders"`
	Domains        *domains.Rules            `json:"domains"`
	Collections    []organization.Collection `json:"collections"`
	Policies       []orgpolicy.Reply         `json:"policies"`
	NewPolicies    []orgpolicy.Reply         `json:"policiesNew"`
	Sends          []send.Send               `json:"sends"`
}

type userDecryption struct {
	MasterPasswordUnlock *passwordUnlock   `json:"masterPasswordUnlock"`
	Passkeys             []fido2.PRFOption `json:"webAuthnPrfOptions,omitempty"`
	UserKeyID            string            `json:"userKeyId,omitempty"`
}

type passwordUnlock struct {
	KDF              wire.KDF `json:"kdf"`
	Salt             string   `json:"salt"`
	EncryptedUserKey string   `json:"masterKeyEncryptedUserKey"`
	WrappedUserKey   string   `json:"masterKeyWrappedUserKey"`
	ContainedKeyID   string   `json:"containedKeyId,omitempty"`
}

func passwordUnlockOf(user *store.User) *passwordUnlock {
	if !auth.HasPassword(user) {
		return nil
	}
	return &passwordUnlock{
		KDF: wire.KDFOf(user), Salt: user.Email,
		EncryptedUserKey: user.UserKey, WrappedUserKey: user.UserKey, ContainedKeyID: user.UserKeyID,
	}
}

func (s *Service) sync(c *httpx.Context) error {
	withDomains := !strings.EqualFold(c.Query("excludeDomains"), "true")
	return s.vault.Download(c, func(tx *gorm.DB, out *bufio.Writer) error {
		head, err := s.readHead(tx, auth.User(c), withDomains)
		if err != nil {
			return err
		}
		shared, err := s.readShared(tx, auth.User(c), head)
		if err != nil {
			return err
		}
		encoded, err := json.Marshal(head)
		if err != nil {
			return fmt.Errorf("encode the reply: %w", err)
		}
		_, _ = out.Write(encoded[:len(encoded)-len("}")])
		_, _ = out.WriteString(`,"ciphers":`)
		return errors.Join(s.vault.WriteItems(c, tx, auth.User(c), shared, out), out.WriteByte('}'))
	})
}

func (s *Service) readHead(tx *gorm.DB, user *store.User, withDomains bool) (_ *head, err error) {
	reply := &head{Object: "sync", UserDecryption: userDecryption{
		MasterPasswordUnlock: passwordUnlockOf(user),
		UserKeyID:            user.UserKeyID,
	}}
	if reply.Profile, err = s.accounts.Profile(tx, user); err != nil {
		return nil, fmt.Errorf("load the profile: %w", err)
	}
	if reply.UserDecryption.Passkeys, err = s.passkeys.PRFOptions(tx, user); err != nil {
		return nil, fmt.Errorf("load the passkeys: %w", err)
	}
	if reply.Folders, err = vault.Folders(tx, user); err != nil {
		return nil, fmt.Errorf("load the folders: %w", err)
	}
	if reply.Sends, err = send.List(tx, user); err != nil {
		return nil, fmt.Errorf("load the Sends: %w", err)
	}
	if withDomains {
		if reply.Domains, err = domains.InForce(tx, user); err != nil {
			return nil, fmt.Errorf("load the equivalent domains: %w", err)
		}
	}
	return reply, nil
}

// readShared adds the collections and policies to reply, and returns the shared items.
// It runs no query for a user who is in no organization.
func (s *Service) readShared(tx *gorm.DB, user *store.User, reply *head) (_ *access.Listing, err error) {
	if len(reply.Profile.Organizations) == 0 {
		reply.Collections = []organization.Collection{}
		reply.Policies, reply.NewPolicies = []orgpolicy.Reply{}, []orgpolicy.Reply{}
		return nil, nil
	}
	if reply.Collections, err = organization.Collections(tx, user); err != nil {
		return nil, fmt.Errorf("load the collections: %w", err)
	}
	if reply.Policies, err = s.policies.ForSync(tx, user); err != nil {
		return nil, fmt.Errorf("load the policies: %w", err)
	}
	reply.NewPolicies = reply.Policies
	return access.SharedWith(tx, user)
}
