package admin

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// pageSize is the length of a page of accounts or organizations.
const pageSize = 50

// Search picks a page of a list.
type Search struct {
	// Text is part of a name or address.
	Text string
	// Filter is one of Filters, or empty. Only accounts have them.
	Filter string
	// After is the continuation token of the page before.
	After string
}

var filters = map[string]func(tx *gorm.DB) *gorm.DB{
	"admin":        func(tx *gorm.DB) *gorm.DB { return tx.Where(`"Admin" = ?`, true) },
	"disabled":     func(tx *gorm.DB) *gorm.DB { return tx.Where(`"Disabled" = ?`, true) },
	"security-key": withKey(`"Passkey" = ?`, false),
	"passkey":      withKey(`"Passkey" = ?`, true),
	"synced":       withKey(`"BackupEligible" = ?`, true),
	"compromised":  withKey(`"Compromised" = ? OR "ModelCompromised" = ?`, true, true),
	"no-key":       func(tx *gorm.DB) *gorm.DB { return tx.Where(`"Id" NOT IN (?)`, keyOwners(tx)) },
	"password-only": func(tx *gorm.DB) *gorm.DB {
		return tx.Where(`"Id" NOT IN (?) AND "Id" NOT IN (?)`, keyOwners(tx), tx.Model(&store.SecondFactor{}).Select(`"UserId"`))
	},
}

// Filters names the ways to narrow the list of accounts.
func Filters() []string { return slices.Sorted(maps.Keys(filters)) }

func keyOwners(tx *gorm.DB) *gorm.DB { return tx.Model(&store.Fido2Key{}).Select(`"UserId"`) }

func withKey(condition string, values ...any) func(*gorm.DB) *gorm.DB {
	return func(tx *gorm.DB) *gorm.DB { return tx.Where(`"Id" IN (?)`, keyOwners(tx).Where(condition, values...)) }
}

// Accounts returns a page of accounts, in the order of their addresses.
func (s *Service) Accounts(ctx context.Context, search Search) (page wire.List[Account], err error) {
	tx := s.DB.Read(ctx)
	query := tx
	if filter := filters[search.Filter]; filter != nil {
		query = filter(tx)
	} else if search.Filter != "" {
		return page, httpx.Invalid("There is no filter %.50q. The filters are %s.", search.Filter, strings.Join(Filters(), ", "))
	}
	if query, err = search.narrow(query, "Email"); err != nil {
		return page, err
	}
	var users []store.User
	if err := query.Where(`"Email" > ?`, search.After).Order(`"Email"`).Limit(pageSize + 1).Find(&users).Error; err != nil {
		return page, err
	}
	accounts, err := s.describe(tx, users)
	return paged(accounts, func(last Account) string { return last.Email }), err
}

// Account returns one account.
func (s *Service) Account(ctx context.Context, id uuid.UUID) (*Account, error) {
	user, err := store.One[store.User](s.DB.Read(ctx).Where(`"Id" = ?`, id), errNoAccount)
	if err != nil {
		return nil, err
	}
	accounts, err := s.describe(s.DB.Read(ctx), []store.User{*user})
	if err != nil {
		return nil, err
	}
	return &accounts[0], nil
}

// SQL Server reads a bracket as a wildcard too.
var likeEscaper = strings.NewReplacer("!", "!!", "%", "!%", "_", "!_", "[", "![")

// narrow keeps the rows that have the text in their name, or in the column that holds their address.
func (s Search) narrow(query *gorm.DB, address string) (*gorm.DB, error) {
	text, err := wire.Text("search", s.Text, 256)
	switch {
	case err != nil:
		return nil, err
	case !wire.IsPlain(s.After):
		return nil, errBadContinuation
	case text == "":
		return query, nil
	}
	// SQLite lowers only ASCII, so the text is also tried as it was typed.
	typed := "%" + likeEscaper.Replace(text) + "%"
	lower := strings.ToLower(typed)
	condition := `"` + address + `" LIKE ? ESCAPE '!' OR LOWER("Name") LIKE ? ESCAPE '!' OR "Name" LIKE ? ESCAPE '!'`
	return query.Where(condition, lower, lower, typed), nil
}

var errBadContinuation = httpx.Invalid("The continuation token is not one that this list gave out.")

// paged takes up to one entry more than a page, which shows that another follows.
func paged[Entry any](entries []Entry, token func(last Entry) string) wire.List[Entry] {
	page := wire.NewList(entries[:min(len(entries), pageSize)])
	if len(entries) > pageSize {
		page.ContinuationToken = new(token(entries[pageSize-1]))
	}
	return page
}
