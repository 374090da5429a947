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
	// The link can only reject a request, so it needs no login and is valid for longer than the longest waiting time.
	rejectionLink = auth.Purpose{Name: "reject-emergency-access", Lifetime: (maxWaitDays + 30) * day}

	errNothingToReject = httpx.Invalid("There is no open request for this link. It may have been rejected already.")
)

// rejectionAdvice tells a grantor how to keep the contact out.
func (s *Service) rejectionAdvice(rel *relationship) string {
	token, err := s.Auth.Sign(rejectionLink, rel.ID.String(), rel.grantor.Email)
	if err != nil {
		return "Ask the server's operator how to reject it."
	}
	link := s.Config.OwnLink("reject-emergency-access", url.Values{"token": {token}})
	return "To reject it, open this link:\n\n" + link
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
	rel, err := withAccounts(s.DB.Read(c.Ctx()), row)
	if err != nil {
		return err
	}
	if rel.grantor.Email != mailedTo {
		return errNothingToReject
	}
	err = s.DB.WriteAs(c.Ctx(), rel.grantor, func(tx *gorm.DB) error {
		if _, err := store.One[store.EmergencyAccess](open(tx), errNothingToReject); err != nil {
			return err
		}
		activity := core.Activity{Kind: "emergency-access-rejected", Detail: rel.contactEmail()}
		if err := s.RecordRequest(tx, c, rel.grantor, activity); err != nil {
			return err
		}
		return s.rejectRequest(tx, rel)
	})
	if errors.Is(err, store.ErrStaleUser) {
		return errGrantorChanged
	}
	return err
}
