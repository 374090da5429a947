package account

import (
	"cmp"
	"fmt"
	"time"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/organization"
)

const ignoreAdvice = "\n\nIf you did not ask for this, ignore this mail."

var (
	deletionLink = auth.Purpose{Name: "account-deletion", Lifetime: time.Hour}

	errProtectedByKey = httpx.Invalid("This account is protected by a security key, so a link cannot delete it. " +
		"Log in to delete it, or ask the server's operator.").Coded("key")
)

func (s *Service) deleteByPassword(c *httpx.Context) error { return s.delete(c, auth.User(c)) }

// mailDeletionLink lets someone who has lost the master password delete the account and use its address again.
func (s *Service) mailDeletionLink(c *httpx.Context) error {
	return s.mailOwner(c, "deletion", func(user *store.User) (mail.Message, error) {
		link, err := s.SignedLink(deletionLink, "verify-recover-delete", user)
		if err != nil {
			return mail.Message{}, err
		}
		protected, err := s.Auth.ProtectedByKey(s.DB.Read(c.Ctx()), user)
		body := "Open this link within an hour to delete your account and everything in its vault. " +
			"This cannot be undone.\n\n" + link + ignoreAdvice
		if !core.Holds(user) {
			body = "Open this link within an hour to free this address for a new account:\n\n" + link +
				core.SetAsideAdvice + ignoreAdvice
		} else if protected {
			body = errProtectedByKey.Message
		}
		return mail.Message{Subject: "Delete your account", Body: body, Lifetime: deletionLink.Lifetime}, err
	})
}

func (s *Service) deleteByLink(c *httpx.Context) error {
	user, err := s.bindLink(c, deletionLink)
	if err != nil {
		return err
	}
	// The reader of this mailbox may not be the person whose vault it is.
	if !core.Holds(user) {
		return s.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error { return FreeAddress(s.Core, tx, user.Email) })
	}
	// A mailbox can be phished, so it must not destroy what a key protects.
	if protected, err := s.Auth.ProtectedByKey(s.DB.Read(c.Ctx()), user); err != nil || protected {
		return cmp.Or[error](err, errProtectedByKey)
	}
	return s.delete(c, user)
}

func (s *Service) delete(c *httpx.Context, user *store.User) error {
	err := s.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
		if err := organization.RemoveUser(tx, user); err != nil {
			return fmt.Errorf("remove the user from organizations: %w", err)
		}
		if err := store.DeleteUser(tx, user); err != nil {
			return err
		}
		return s.Mail.Enqueue(tx, mail.Message{
			To: user.Email, Subject: "Your account was deleted", Warns: user.ID,
			Body: "Your account and everything in its vault were deleted.",
		})
	})
	if err != nil {
		return fmt.Errorf("delete the account: %w", err)
	}
	s.Notify(c, user, bus.LoggedOut)
	s.Log.Info("account deleted", "user", user.ID, "client", c.Addr)
	return nil
}
