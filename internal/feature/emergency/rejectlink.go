package emergency

import (
	"errors"
	"net/url"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

var (
	// The link can do nothing but keep a contact out, so it needs no login and outlasts the longest wait.
	rejectionLink = auth.Purpose{Name: "reject-emergency-access", Lifetime: (maxWaitDays + 30) * day}

	errNothingToReject = httpx.Invalid("There is no open request for this link. It may have been rejected already.")
)

// rejectionAdvice tells a grantor how to keep the contact out.
func (s *Service) rejectionAdvice(t *relationship) string {
	token, err := s.Auth.Sign(rejectionLink, t.ID.String(), t.grantor.Email)
	if err != nil {
		return "Ask the server's operator how to reject it."
	}
	return "To reject it, open this link:\n\n" + s.Config.Link("reject-emergency-access", url.Values{"token": {token}})
}

func (s *Service) rejectByLink(c *httpx.Context) error {
	var body struct {
		Token string `json:"token"`
	}
	if err := c.Bind(&body); err != nil {
		return err
	}
	subject, mailedTo, err := s.Auth.Verify(rejectionLink, body.Token)
	id, idErr := uuid.Parse(subject)
	if err != nil || idErr != nil {
		return errNothingToReject
	}
	open := func(tx *gorm.DB) *gorm.DB {
		return tx.Model(&store.EmergencyAccess{}).Where(`"Id" = ? AND "Status" >= ?`, id, requested)
	}
	row, err := store.One[store.EmergencyAccess](open(s.DB.Read(c.Ctx())), errNothingToReject)
	if err != nil {
		return err
	}
	t, err := withAccounts(s.DB.Read(c.Ctx()), row)
	if err != nil {
		return err
	}
	if t.grantor.Email != mailedTo {
		return errNothingToReject
	}
	err = s.DB.WriteAs(c.Ctx(), t.grantor, func(tx *gorm.DB) error {
		if _, err := store.One[store.EmergencyAccess](open(tx), errNothingToReject); err != nil {
			return err
		}
		return closeRequest(tx, t)
	})
	if errors.Is(err, store.ErrStaleUser) {
		return errGrantorChanged
	} else if err != nil {
		return err
	}
	s.Alert(c, t.grantor, core.Activity{Kind: "emergency-access-rejected", Detail: t.contactEmail()})
	s.tellGrantee(t, "Emergency access was rejected", "rejected your request for emergency access.")
	return nil
}
