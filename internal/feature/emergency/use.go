package emergency

import (
	"bufio"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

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
	"github.com/fidovault/fidovault/internal/feature/organization"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
)

// findApproved returns the relationship that the path names, if it gives the caller that kind of access now.
func findApproved(c *httpx.Context, tx *gorm.DB, kind int) (*relationship, error) {
	rel, err := find(c, tx, access.EmergencyAsContact, approved)
	if err != nil {
		return nil, err
	}
	if rel.Type != kind {
		return nil, httpx.Invalid("You were granted the other kind of emergency access.")
	}
	return rel, rel.checkEnabled()
}

// recordView adds at most one entry an hour, so that a contact cannot fill the grantor's history.
func (s *Service) recordView(c *httpx.Context) error {
	const kind = "emergency-vault-viewed"
	return s.change(c, access.EmergencyAsContact, []int{approved}, func(tx *gorm.DB, rel *relationship) error {
		if _, err := findApproved(c, tx, viewing); err != nil {
			return err
		}
		var recent int64
		err := access.Activity(tx, rel.grantor).Where(`"Kind" = ? AND "Detail" = ?`, kind, rel.contactEmail()).
			Where(`"CreationDate" > ?`, s.DB.Now().Add(-time.Hour)).Count(&recent).Error
		if err != nil || recent > 0 {
			return err
		}
		return s.tellGrantor(tx, c, rel, core.Activity{Kind: kind})
	})
}

func (s *Service) view(c *httpx.Context) error {
	if err := s.recordView(c); err != nil {
		return err
	}
	return s.items.Download(c, func(tx *gorm.DB, out *bufio.Writer) error {
		// Read the key in the same snapshot as the items, so that they match even during a key rotation.
		rel, err := findApproved(c, tx, viewing)
		if err != nil {
			return err
		}
		key := strconv.Quote(rel.UserKey)
		_, _ = out.WriteString(`{"object":"emergencyAccessView","keyEncrypted":` + key + `,"ciphers":`)
		return errors.Join(s.items.WriteItemsOutsideTrash(c, tx, rel.grantor, out), out.WriteByte('}'))
	})
}

func (s *Service) attachment(c *httpx.Context) error {
	tx := s.DB.Read(c.Ctx())
	rel, err := findApproved(c, tx, viewing)
	if err != nil {
		return err
	}
	kept := access.Ciphers(tx, rel.grantor).Select(`"Id"`).Where(`"Id" = ? AND "DeletedDate" IS NULL`, c.ID("itemId"))
	if _, err := store.One[store.Cipher](kept, httpx.NotFound("Attachment")); err != nil {
		return err
	}
	file, err := s.items.Attachment(tx, access.Person(rel.grantor), c.ID("itemId"), c.ID("attachmentId"))
	if err != nil {
		return err
	}
	return c.JSON(file)
}

func (s *Service) beginTakeover(c *httpx.Context) error {
	rel, err := findApproved(c, s.DB.Read(c.Ctx()), takingOver)
	if err != nil {
		return err
	}
	return c.JSON(struct {
		wire.FlatKDF
		Key    string `json:"keyEncrypted"`
		Salt   string `json:"salt"`
		Object string `json:"object"`
	}{wire.FlatKDF(wire.KDFOf(rel.grantor)), rel.UserKey, rel.grantor.Email, "emergencyAccessTakeover"})
}

// listPolicies lists the rules for the new master password: those of the organizations that the grantor owns,
// since a takeover ends every other membership.
func (s *Service) listPolicies(c *httpx.Context) error {
	tx := s.DB.Read(c.Ctx())
	rel, err := findApproved(c, tx, takingOver)
	if err != nil {
		return err
	}
	var owned []uuid.UUID
	err = access.OwnMemberships(tx, rel.grantor).Where(`"Role" = ?`, store.RoleOwner).Pluck("OrganizationId", &owned).Error
	if err != nil {
		return fmt.Errorf("load the organizations that the grantor owns: %w", err)
	}
	policies, err := s.policies.ForSync(tx, rel.grantor)
	if err != nil {
		return fmt.Errorf("load the grantor's policies: %w", err)
	}
	return c.JSON(wire.NewList(slices.DeleteFunc(policies, func(policy orgpolicy.Reply) bool {
		return policy.Type != access.PolicyMasterPassword || !slices.Contains(owned, policy.OrganizationID)
	})))
}

func (s *Service) takeOver(c *httpx.Context) error {
	var body struct {
		PasswordHash   string                   `json:"newMasterPasswordHash"`
		Key            string                   `json:"key"`
		Authentication *wire.AuthenticationData `json:"authenticationData"`
		Unlock         *wire.UnlockData         `json:"unlockData"`
	}
	if err := c.Bind(&body); err != nil {
		return err
	}
	rel, err := findApproved(c, s.DB.Read(c.Ctx()), takingOver)
	if err != nil {
		return err
	}
	owner := rel.grantor
	credentials, err := wire.ReadCredentials(owner.Email, body.Authentication, body.Unlock,
		wire.Credentials{PasswordHash: body.PasswordHash, KDF: wire.KDFOf(owner), UserKey: body.Key})
	switch {
	case err != nil:
		return err
	case !credentials.KDF.Equal(wire.KDFOf(owner)):
		return httpx.Invalid("A takeover cannot change the KDF settings.")
	case credentials.UserKeyID != "" && owner.UserKeyID != "" && credentials.UserKeyID != owner.UserKeyID:
		return httpx.Invalid("The wrapped key is not that account's key. Start the takeover again.")
	}
	if err := s.Auth.SetCredentials(c.Ctx(), owner, credentials); err != nil {
		return fmt.Errorf("hash the new password: %w", err)
	}
	err = s.DB.Revise(c.Ctx(), owner, func(tx *gorm.DB) error {
		if err := store.LockUsers(tx, auth.User(c).ID); err != nil {
			return err
		}
		if _, err := findApproved(c, tx, takingOver); err != nil {
			return err
		}
		if err := organization.LeaveUnowned(tx, owner); err != nil {
			return fmt.Errorf("remove the grantor from organizations: %w", err)
		}
		contact := audit.By(c, auth.User(c))
		if err := contact.RecordAccount(tx, owner, audit.UserChangedPassword); err != nil {
			return err
		}
		if err := s.EndAdminRight(tx, contact, owner); err != nil {
			return err
		}
		if err := replaceLogin(tx, owner); err != nil {
			return fmt.Errorf("replace the grantor's credentials: %w", err)
		}
		if err := s.CloseWaysBack(tx, owner); err != nil {
			return err
		}
		// The contact who takes over stays confirmed.
		if err := rel.set(tx, store.Columns{"Status": confirmed, "UserKey": rel.UserKey}); err != nil {
			return err
		}
		if err := s.policies.Enforce(tx, owner); err != nil {
			return err
		}
		return s.tellGrantor(tx, c, rel, core.Activity{
			Kind: "emergency-takeover", Subject: "Your account was taken over",
			Text: "This emergency contact set a new master password. " +
				"Your devices, second factors, passkeys, recovery code and API key were removed:",
		})
	})
	if errors.Is(err, store.ErrStaleUser) {
		return errGrantorChanged
	} else if err != nil {
		return err
	}
	s.Bus.Publish(bus.Notification{Kind: bus.LoggedOut, UserID: owner.ID, Date: s.DB.Now()})
	return nil
}

// replaceLogin leaves the new password as the only way in. The contact has none of the owner's second factors,
// and whoever holds the owner's passkey or API key must not get past the new password.
func replaceLogin(tx *gorm.DB, owner *store.User) error {
	if err := auth.SaveCredentials(tx, owner); err != nil {
		return err
	}
	for _, rows := range []roleQuery{access.SecondFactors, access.Fido2Keys, access.SSOLinks, access.Devices} {
		if err := store.Delete(rows(tx, owner)).Error; err != nil {
			return err
		}
	}
	// The other owners of an organization could otherwise set the password again.
	if err := access.OwnMemberships(tx, owner).Update("RecoveryKey", "").Error; err != nil {
		return err
	}
	return store.UpdateUser(tx, owner, store.Columns{"VerifyDevices": false})
}
