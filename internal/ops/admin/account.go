package admin

import (
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Account is what the operator sees of an account. It holds no secret, and nothing from the vault.
type Account struct {
	ID       uuid.UUID `json:"id"`
	Email    string    `json:"email"`
	Name     string    `json:"name"`
	Admin    bool      `json:"admin"`
	Disabled bool      `json:"disabled"`
	Created  time.Time `json:"created"`
	// LastActive is nil for an account that has no device.
	LastActive *time.Time `json:"lastActive"`
	Keys       []Key      `json:"keys"`
	// Methods are its second factors other than keys.
	Methods     []string     `json:"methods"`
	Memberships []Membership `json:"memberships"`
}

// Membership is an account's role and status in an organization.
type Membership struct {
	OrganizationID uuid.UUID `json:"organizationId"`
	Organization   string    `json:"organization"`
	Role           string    `json:"role"`
	Status         string    `json:"status"`
}

var (
	methodNames = map[int]string{0: "authenticator-app", 1: "email", 2: "duo", 3: "yubikey-otp"}
	roleNames   = map[store.Role]string{
		store.RoleOwner: "owner", store.RoleAdmin: "admin", store.RoleUser: "user", store.RoleCustom: "custom",
	}
	statusNames = map[store.MemberStatus]string{
		store.MemberInvited: "invited", store.MemberAccepted: "accepted", store.MemberConfirmed: "confirmed",
	}
)

// describe completes a page of accounts, in four queries.
func (s *Service) describe(tx *gorm.DB, users []store.User) ([]Account, error) {
	accounts := wire.Map(users, func(user store.User) Account {
		return Account{
			ID: user.ID, Email: user.Email, Name: user.Name, Admin: user.Admin, Disabled: user.Disabled,
			Created: user.CreationDate, Keys: []Key{}, Methods: []string{}, Memberships: []Membership{},
		}
	})
	var (
		keys        []store.Fido2Key
		factors     []store.SecondFactor
		devices     []store.Device
		memberships []struct {
			store.Membership
			Name string
		}
	)
	ids := wire.Map(users, func(user store.User) uuid.UUID { return user.ID })
	theirs := func() *gorm.DB { return tx.Where(`"UserId" IN ?`, ids) }
	for _, read := range []*gorm.DB{
		theirs().Order(`"CreationDate"`).Find(&keys),
		theirs().Select("UserId", "Type").Order(`"Type"`).Find(&factors),
		theirs().Select("UserId", "LastActivityDate").Order(`"LastActivityDate"`).Find(&devices),
		theirs().Table("Membership").Select(`"UserId", "OrganizationId", "Role", "Status", "Revoked", "Name"`).
			Joins(`JOIN "Organization" ON "Organization"."Id" = "Membership"."OrganizationId"`).
			Order(`"Name"`).Scan(&memberships),
	} {
		if read.Error != nil {
			return nil, read.Error
		}
	}

	byID := map[uuid.UUID]*Account{}
	for i := range accounts {
		byID[accounts[i].ID] = &accounts[i]
	}
	for i := range keys {
		owner := byID[keys[i].UserID]
		owner.Keys = append(owner.Keys, s.describeKey(&keys[i]))
	}
	for _, factor := range factors {
		owner := byID[factor.UserID]
		owner.Methods = append(owner.Methods, methodNames[factor.Type])
	}
	for _, device := range devices {
		byID[device.UserID].LastActive = &device.LastActivityDate
	}
	for _, row := range memberships {
		owner, status := byID[*row.UserID], statusNames[row.Status]
		if row.Revoked {
			status = "revoked"
		}
		owner.Memberships = append(owner.Memberships, Membership{
			OrganizationID: row.OrganizationID, Organization: row.Name, Role: roleNames[row.Role], Status: status,
		})
	}
	return accounts, nil
}
