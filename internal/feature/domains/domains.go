// Package domains keeps the groups of domains that clients treat as one site when they fill in a login.
package domains

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const maxDomainLength = 253

// Service is /api/settings/domains.
type Service struct{ *core.Core }

// New returns the service.
func New(base *core.Core) *Service { return &Service{base} }

// Mount registers the routes.
func (s *Service) Mount(r *httpx.Router) {
	user := s.Auth.LoggedIn()
	r.Handle(user, s.get, "GET /api/settings/domains")
	r.Handle(user, s.set, "PUT /api/settings/domains", "POST /api/settings/domains")
}

// Choices is both the request and the stored JSON.
type Choices struct {
	Own      [][]string `json:"equivalentDomains"`
	Excluded []int      `json:"excludedGlobalEquivalentDomains"`
}

// Row returns the choices as they are stored for a user.
func (c Choices) Row(user uuid.UUID) store.DomainRules {
	c.Own = append([][]string{}, c.Own...) // clients reject null
	data, _ := json.Marshal(c)             // text and numbers cannot fail
	return store.DomainRules{UserID: user, Data: string(data)}
}

// Rules is a user's own groups and the built-in ones.
type Rules struct {
	Own     [][]string `json:"equivalentDomains"`
	BuiltIn []group    `json:"globalEquivalentDomains"`
	Object  string     `json:"object"`
}

// InForce returns the rules without the built-in groups that the user turned off, as a sync carries them.
func InForce(tx *gorm.DB, user *store.User) (*Rules, error) {
	rules, err := load(tx, user)
	if err == nil {
		rules.BuiltIn = slices.DeleteFunc(rules.BuiltIn, func(group group) bool { return group.Excluded })
	}
	return rules, err
}

func load(tx *gorm.DB, user *store.User) (*Rules, error) {
	chosen := Choices{Own: [][]string{}}
	row, err := store.Optional[store.DomainRules](access.DomainRules(tx, user))
	if err != nil {
		return nil, err
	}
	if row != nil {
		if err := json.Unmarshal([]byte(row.Data), &chosen); err != nil {
			return nil, fmt.Errorf("decode the domain rules: %w", err)
		}
	}
	groups := wire.Map(builtIn, func(group group) group {
		group.Excluded = slices.Contains(chosen.Excluded, group.Type)
		return group
	})
	return &Rules{Own: chosen.Own, BuiltIn: groups, Object: "domains"}, nil
}

func (s *Service) get(c *httpx.Context) error {
	read := load
	if strings.EqualFold(c.Query("excluded"), "false") {
		read = InForce
	}
	rules, err := read(s.DB.Read(c.Ctx()), auth.User(c))
	if err != nil {
		return err
	}
	return c.JSON(rules)
}

func (s *Service) set(c *httpx.Context) (err error) {
	var chosen Choices
	if err := c.Bind(&chosen); err != nil {
		return err
	}
	if chosen.Own, err = normalize(chosen.Own); err != nil {
		return err
	}
	user := auth.User(c)
	err = s.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) error {
		if err := store.Delete(access.DomainRules(tx, user)).Error; err != nil {
			return err
		}
		return tx.Create(new(chosen.Row(user.ID))).Error
	})
	if err != nil {
		return err
	}
	s.Notify(c, user, bus.SettingsChanged)
	return s.get(c)
}

// normalize converts domains to lower case, as clients compare them, and drops the blanks that a trailing comma leaves.
func normalize(groups [][]string) ([][]string, error) {
	normalized := [][]string{}
	for _, typed := range groups {
		var domains []string
		for _, domain := range typed {
			domain, err := wire.Text("domain", strings.ToLower(domain), maxDomainLength)
			if err != nil {
				return nil, err
			}
			if domain != "" {
				domains = append(domains, domain)
			}
		}
		if len(domains) > 0 {
			normalized = append(normalized, domains)
		}
	}
	return normalized, nil
}
