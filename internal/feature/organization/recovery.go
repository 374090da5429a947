package organization

import (
	"fmt"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

var errAccountChanged = httpx.Invalid("The member's account has changed in the meantime. Start the recovery again.")

// recoverable returns the members with those ids. It fails unless the recoverer may recover all of their accounts.
func (s *Service) recoverable(tx *gorm.DB, recoverer *access.Member, ids ...uuid.UUID) ([]person, error) {
	memberships, err := manageableMembers(tx, recoverer, ids...)
	if err != nil {
		return nil, err
	}
	recovery, err := s.policies.AccountRecovery(tx, recoverer.OrganizationID)
	if err != nil {
		return nil, err
	}
	if !recovery.Enabled {
		return nil, errRecoveryOff
	}
	for _, m := range memberships {
		switch {
		case m.ID == recoverer.ID: // a stolen session could otherwise set the password without knowing it
			return nil, httpx.Invalid("You cannot recover your own account.")
		case m.Status != store.MemberConfirmed || m.Revoked:
			return nil, httpx.Invalid("%s is not a confirmed member.", m.Email)
		case m.RecoveryKey == "":
			return nil, httpx.Invalid("%s is not enrolled in account recovery.", m.Email)
		}
	}
	accounts, err := accountsOf(tx, memberships)
	return wire.Map(memberships, func(m store.Membership) person { return person{m, accounts[*m.UserID]} }), err
}

type recoveryDetails struct {
	wire.FlatKDF
	ID          uuid.UUID `json:"organizationUserId"`
	Salt        string    `json:"masterPasswordSalt"`
	RecoveryKey string    `json:"resetPasswordKey"`
	PrivateKey  string    `json:"encryptedPrivateKey"`
	Object      string    `json:"object"`
}

func (s *Service) recoveryDetails(c *httpx.Context) error {
	ids, err := bindIDs(c)
	if err != nil {
		return err
	}
	recoverer := core.MemberOf(c)
	people, err := s.recoverable(s.DB.Read(c.Ctx()), recoverer, ids...)
	if err != nil {
		return err
	}
	details := wire.Map(people, func(p person) recoveryDetails {
		return recoveryDetails{
			FlatKDF: wire.FlatKDF(wire.KDFOf(&p.account)), ID: p.ID, Salt: p.account.Email,
			RecoveryKey: p.RecoveryKey, PrivateKey: recoverer.Organization.PrivateKey,
			Object: "organizationUserResetPasswordDetails",
		}
	})
	if isBulk(c) {
		return c.JSON(wire.NewList(details))
	}
	return c.JSON(details[0])
}

func (s *Service) recoverAccount(c *httpx.Context) error {
	var request struct {
		wire.PasswordReset
		ResetTwoFactor bool `json:"resetTwoFactor"`
		// RecoveryKey is our optional addition. It repeats the key from the details, to detect a rotation since then.
		RecoveryKey string `json:"resetPasswordKey"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	people, err := s.recoverable(s.DB.Read(c.Ctx()), core.MemberOf(c), c.ID("id"))
	if err != nil {
		return err
	}
	if request.ResetTwoFactor {
		return httpx.Invalid("An organization cannot reset two-step login. " +
			"The member can use their recovery code, or ask the server's operator.")
	}
	account := &people[0].account
	credentials, err := request.For(account)
	if err != nil {
		return err
	}
	if err := s.Auth.SetCredentials(c.Ctx(), account, credentials); err != nil {
		return fmt.Errorf("set the temporary password: %w", err)
	}
	activity := core.Activity{
		Kind: "account-recovered", Detail: core.MemberOf(c).Organization.Name, Subject: "Your master password was reset",
		Text: auth.User(c).Email + " reset your master password, and all your devices were logged out. " +
			"Ask them for the temporary password, which you must replace when you log in. " +
			"Your API key and recovery code no longer work, and you must confirm your emergency contacts again. " +
			"Your security keys, passkeys and organizations stay, so check that you chose them all yourself. " +
			"They did this for the following organization:",
	}
	err = s.ReviseOrganization(c, func(tx *gorm.DB, recoverer *access.Member) error {
		if err := store.LockUsers(tx, account.ID); err != nil {
			return err
		}
		people, err := s.recoverable(tx, recoverer, c.ID("id"))
		if err != nil {
			return err
		}
		if request.RecoveryKey != "" && request.RecoveryKey != people[0].RecoveryKey {
			return errAccountChanged
		}
		return inOrder(
			func() error { return saveTemporaryPassword(tx, account) },
			func() error { return s.CloseWaysBack(tx, account) },
			func() error { return s.EndAdminRight(tx, actor(c), account) },
			func() error { return s.Record(tx, account, activity) },
			func() error { return recordMembers(tx, actor(c), audit.MemberRecovered, people[0].Membership) },
		)
	})
	if err != nil {
		return err
	}
	s.NotifyAll([]uuid.UUID{account.ID}, bus.LoggedOut)
	return nil
}

func saveTemporaryPassword(tx *gorm.DB, account *store.User) error {
	unchanged := tx.Model(&store.User{}).Where(`"Id" = ? AND "SecurityStamp" = ?`, account.ID, account.SecurityStamp)
	if err := store.Affected(unchanged.Update("ForcePasswordReset", true), errAccountChanged); err != nil {
		return err
	}
	return auth.SaveCredentials(tx, account)
}
