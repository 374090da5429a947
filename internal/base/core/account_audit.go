package core

import (
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

// audited are the kinds of Activity that also go into the logs of the account's organizations. The loss of a factor
// is not among them: it may revoke the member, so it is audited before that, where it happens.
var audited = map[string]audit.Type{
	"login":              audit.UserLoggedIn,
	"new-device":         audit.UserLoggedIn,
	"second-step-failed": audit.UserFailedTwoStep,
	"password-changed":   audit.UserChangedPassword,
	"method-added":       audit.UserUpdatedTwoStep,
	"key-added":          audit.UserUpdatedTwoStep,
	"passkey-added":      audit.UserUpdatedTwoStep,
}

func auditAccount(tx *gorm.DB, user *store.User, activity Activity) error {
	kind, isAudited := audited[activity.Kind]
	if !isAudited {
		return nil
	}
	var actor audit.Actor
	if activity.Addr.IsValid() {
		actor = audit.Actor{User: user, Address: activity.Addr.String(), DeviceType: activity.DeviceType}
	}
	return actor.RecordAccount(tx, user, kind)
}

// auditWrongPassword runs the same one query for every address, and writes in the background. The response time
// must not reveal who has an account, or who is a member. User is nil for an unknown address.
func (c *Core) auditWrongPassword(request *httpx.Context, user *store.User) {
	if user == nil {
		user = new(store.User)
	}
	ctx := store.Detached(request.Ctx())
	entries, err := audit.By(request, user).AccountEntries(c.DB.Read(ctx), user, audit.UserFailedLogin)
	if err == nil && len(entries) == 0 {
		return
	}
	c.background.Go(func() {
		if err == nil {
			err = c.DB.Write(ctx, func(tx *gorm.DB) error { return store.Insert(tx, entries) })
		}
		if err != nil {
			c.Log.Error("failed login not audited", "user", user.ID, "error", err)
		}
	})
}
