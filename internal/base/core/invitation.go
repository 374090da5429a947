package core

import (
	"time"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
)

var invitationsPerPair = limit.Quota{Name: "invitations per inviter and invitee", Count: 5, Per: 24 * time.Hour}

// AllowInvitation limits the invitations that the caller mails to one address. Call it before a limit that all
// inviters share, so that one account can neither fill a mailbox nor keep others from inviting its owner.
func (c *Core) AllowInvitation(request *httpx.Context, recipient string) error {
	return c.Limiter.Use(request.Ctx(), invitationsPerPair, auth.User(request).ID.String()+" "+recipient)
}
