package api_test

import (
	"github.com/google/uuid"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
)

// team is an organization that is written straight into the database, so that a test can start from any state.
// The routes that lead to these states have their own tests.
type team struct {
	server *server
	// path is "/api/organizations/<id>".
	id, path string
	owner    *teammate
	// collectionID is the first collection, which the owner manages.
	collectionID string
}

// teammate is a user with a membership.
type teammate struct {
	*user
	memberID string
}

// memberState is how far a membership has come.
type memberState int

const (
	isInvited memberState = iota
	isAccepted
	isConfirmed
	isRevoked
)

// level is what a grant allows.
type level struct{ readOnly, hidePasswords, manage bool }

var (
	canView       = level{readOnly: true}
	canViewHidden = level{readOnly: true, hidePasswords: true}
	canEdit       = level{}
	canEditHidden = level{hidePasswords: true}
	canManage     = level{manage: true}
)

// to is the grant as requests and replies carry it.
func (l level) to(id string) obj {
	return obj{"id": id, "readOnly": l.readOnly, "hidePasswords": l.hidePasswords, "manage": l.manage}
}

// foundTeam makes an organization that the user owns, with the settings of a new one: admins reach all, and only
// they create and delete collections.
func (u *user) foundTeam() *team {
	u.t.Helper()
	id, now := uuid.New(), u.server.Core.DB.Now()
	o := &team{server: u.server, id: id.String(), path: "/api/organizations/" + id.String()}
	require.NoError(u.t, u.server.Core.DB.Write(u.t.Context(), func(tx *gorm.DB) error {
		return tx.Create(&store.Organization{
			ID: id, Name: "Team", BillingEmail: u.email, PublicKey: keyPair().PublicKey, PrivateKey: enc("private key"),
			AdminsManageAll: true, LimitCollectionCreation: true, LimitCollectionDeletion: true, CreationDate: now,
			RevisionDate: now,
		}).Error
	}))
	o.owner, o.collectionID = o.addMember(u, store.RoleOwner, isConfirmed), o.addCollection()
	o.grant(o.collectionID, o.owner, canManage)
	return o
}

// write changes the organization, and moves its revision date as a route would.
func (o *team) write(change func(tx *gorm.DB, id uuid.UUID) error) {
	o.server.t.Helper()
	id := uuid.MustParse(o.id)
	require.NoError(o.server.t, o.server.Core.DB.Write(o.server.t.Context(), func(tx *gorm.DB) error {
		if err := change(tx, id); err != nil {
			return err
		}
		return store.TouchOrganization(tx, id)
	}))
}

// set changes columns of the organization, such as "AdminsReachAll".
func (o *team) set(columns store.Columns) {
	o.write(func(tx *gorm.DB, id uuid.UUID) error {
		return tx.Model(&store.Organization{}).Where(`"Id" = ?`, id).Updates(columns).Error
	})
}

// join signs a new user up as a confirmed member. Permissions count only for store.RoleCustom.
func (o *team) join(name string, role store.Role, permissions ...access.Permission) *teammate {
	return o.addMember(o.server.signUp(name), role, isConfirmed, permissions...)
}

// addMember gives a user a membership of any role and state.
func (o *team) addMember(u *user, role store.Role, state memberState, permissions ...access.Permission) *teammate {
	now := o.server.Core.DB.Now()
	row := store.Membership{
		ID: uuid.New(), OrganizationID: uuid.MustParse(o.id), Email: u.email, Role: role,
		Status: store.MemberStatus(min(state, isConfirmed)), Revoked: state == isRevoked, CreationDate: now, RevisionDate: now,
	}
	for _, permission := range permissions {
		row.Permissions |= int64(permission)
	}
	if state >= isAccepted {
		row.UserID = new(uuid.MustParse(u.id))
	}
	if state >= isConfirmed {
		row.OrganizationKey = sharedKey()
	}
	o.write(func(tx *gorm.DB, _ uuid.UUID) error { return tx.Create(&row).Error })
	return &teammate{u, row.ID.String()}
}

// addCollection makes a collection that nobody is granted.
func (o *team) addCollection() string {
	collection := uuid.New()
	o.write(func(tx *gorm.DB, id uuid.UUID) error {
		return tx.Create(&store.Collection{ID: collection, OrganizationID: id, Name: enc("collection")}).Error
	})
	return collection.String()
}

func (o *team) addGroup(members ...*teammate) string {
	group := uuid.New()
	o.write(func(tx *gorm.DB, id uuid.UUID) error {
		err := tx.Create(&store.Group{ID: group, OrganizationID: id, Name: "Group"}).Error
		for i := 0; i < len(members) && err == nil; i++ {
			err = tx.Create(&store.GroupMember{MembershipID: uuid.MustParse(members[i].memberID), GroupID: group,
				OrganizationID: id}).Error
		}
		return err
	})
	return group.String()
}

func (o *team) grant(collection string, member *teammate, l level) {
	o.write(func(tx *gorm.DB, id uuid.UUID) error {
		return tx.Create(&store.CollectionMember{
			MembershipID: uuid.MustParse(member.memberID), CollectionID: uuid.MustParse(collection), OrganizationID: id,
			ReadOnly: l.readOnly, HidePasswords: l.hidePasswords, Manage: l.manage,
		}).Error
	})
}

func (o *team) grantGroup(collection, group string, l level) {
	o.write(func(tx *gorm.DB, id uuid.UUID) error {
		return tx.Create(&store.CollectionGroup{
			GroupID: uuid.MustParse(group), CollectionID: uuid.MustParse(collection), OrganizationID: id,
			ReadOnly: l.readOnly, HidePasswords: l.hidePasswords, Manage: l.manage,
		}).Error
	})
}

// enforce turns a policy on, with its data as JSON or "".
func (o *team) enforce(policyType int, data string) {
	o.write(func(tx *gorm.DB, id uuid.UUID) error {
		if err := tx.Where(`"OrganizationId" = ? AND "Type" = ?`, id, policyType).Delete(&store.Policy{}).Error; err != nil {
			return err
		}
		return tx.Create(&store.Policy{ID: uuid.New(), OrganizationID: id, Type: policyType, Enabled: true, Data: data,
			RevisionDate: tx.NowFunc()}).Error
	})
}

// logged returns the types of the entries in the organization's audit log, oldest first.
func (o *team) logged() (types []int) {
	events := o.server.Core.DB.Read(o.server.t.Context()).Model(&store.Event{}).Where(`"OrganizationId" = ?`, o.id)
	require.NoError(o.server.t, events.Order(`"Date"`).Pluck("Type", &types).Error)
	return types
}
