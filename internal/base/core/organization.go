package core

import (
	"context"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

type memberCheckKey struct{}

// memberCheck is the member whom the Member guard found, and the permissions that it required.
type memberCheck struct {
	member *access.Member
	anyOf  access.Permission
}

// Member accepts those who hold one of the permissions in the organization that the path names as :org.
func (c *Core) Member(anyOf access.Permission) httpx.Guard {
	loggedIn := c.Auth.LoggedIn()
	return httpx.Guard{Name: "member", Level: auth.SessionLevel, Check: func(request *httpx.Context) error {
		if err := loggedIn.Check(request); err != nil {
			return err
		}
		member, err := access.MemberOf(c.DB.Read(request.Ctx()), auth.User(request), request.ID("org"))
		if err != nil {
			return err
		}
		ctx := context.WithValue(request.Ctx(), memberCheckKey{}, memberCheck{member, anyOf})
		request.Request = request.Request.WithContext(ctx)
		return member.Require(anyOf)
	}}
}

// MemberOf returns the member whom the Member guard accepted.
func MemberOf(request *httpx.Context) *access.Member { return memberCheckOf(request).member }

func memberCheckOf(request *httpx.Context) memberCheck {
	found, ok := request.Ctx().Value(memberCheckKey{}).(memberCheck)
	if !ok {
		panic("core: this handler needs the Member guard")
	}
	return found
}

// ReviseOrganization changes the organization of a request that the Member guard accepted, and has its members
// sync. The guard's check is made again under the lock, so a right that has just been taken away writes nothing.
func (c *Core) ReviseOrganization(request *httpx.Context, work func(tx *gorm.DB, member *access.Member) error) error {
	user, guard := auth.User(request), memberCheckOf(request)
	organization := guard.member.OrganizationID
	var members []uuid.UUID
	err := c.DB.WriteAs(request.Ctx(), user, func(tx *gorm.DB) error {
		member, err := access.LockedMemberOf(tx, user, organization)
		if err != nil {
			return err
		}
		if err := member.Require(guard.anyOf); err != nil {
			return err
		}
		// Read first, so that those whom the work removes are told too.
		joined := access.Rows[store.Membership](tx, member).Where(`"UserId" IS NOT NULL`)
		if err := joined.Pluck("UserId", &members).Error; err != nil {
			return err
		}
		if err := work(tx, member); err != nil {
			return err
		}
		return store.TouchOrganization(tx, organization)
	})
	if err == nil {
		c.NotifyAll(members, bus.VaultChanged)
	}
	return err
}

// NotifyAll tells every device of several users of a change that has been committed.
func (c *Core) NotifyAll(users []uuid.UUID, kind bus.Kind) {
	now := c.DB.Now()
	for _, user := range users {
		c.Bus.Publish(bus.Notification{Kind: kind, UserID: user, Date: now})
	}
}
