package twofactor

import (
	"slices"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Mount registers the routes that concern all providers, and each provider's own.
func (s *Service) Mount(r *httpx.Router) {
	user := s.Auth.Enrolling()
	key := s.Auth.WithKey(s.Auth.WithProof(user))
	r.Handle(user, s.list, "GET /api/two-factor")
	r.Handle(key, s.turnOff, "PUT /api/two-factor/disable", "POST /api/two-factor/disable")
	r.Handle(key, s.showRecoveryCode(false), "POST /api/two-factor/get-recover")
	r.Handle(key, s.showRecoveryCode(true), "POST /api/two-factor/rotate-recover")
	r.Handle(httpx.Public, s.recoverWithoutLogin, "POST /api/two-factor/recover")
	for _, provider := range s.providers {
		provider.Mount(r)
	}
}

type providerReply struct {
	Enabled bool   `json:"enabled"`
	Type    int    `json:"type"`
	Object  string `json:"object"`
}

func (s *Service) list(c *httpx.Context) error {
	enabled, err := s.enabled(s.DB.Read(c.Ctx()), auth.User(c))
	if err != nil {
		return err
	}
	providers := wire.Map(enabled, func(provider Provider) providerReply {
		return providerReply{true, provider.Type(), "twoFactorProvider"}
	})
	return c.JSON(struct {
		wire.List[providerReply]
		RecoveryCode string `json:"recoveryCode"`
	}{wire.NewList(providers), s.recoveryCodeState(auth.User(c), len(enabled) > 0)})
}

// recoveryCodeState lets the web vault remind the user of a missing code without showing it.
func (s *Service) recoveryCodeState(user *store.User, twoStepIsOn bool) string {
	switch {
	case !s.Config.Sessions.RecoveryCode:
		return "off"
	case !twoStepIsOn:
		return "unused"
	case user.SealedRecoveryCode == "":
		return "missing"
	}
	return "set"
}

func (s *Service) turnOff(c *httpx.Context) error {
	var request struct {
		Type *wire.Int `json:"type"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	user := auth.User(c)
	index := slices.IndexFunc(s.providers, func(provider Provider) bool {
		return request.Type != nil && provider.Type() == int(*request.Type)
	})
	if index < 0 {
		return httpx.Invalid("The field type must name a two-step login method of this server.")
	}
	provider := s.providers[index]
	isOn, err := provider.Enabled(s.DB.Read(c.Ctx()), user)
	if err != nil {
		return err
	}
	if isOn {
		err := s.policies.RemoveFactors(c, user, func(tx *gorm.DB) error {
			removed, err := provider.Disable(tx, user)
			if err != nil {
				return err
			}
			if err := FactorsRemoved(tx, s.Auth, user, removed...); err != nil {
				return err
			}
			return s.RecordRequest(tx, c, user, MethodRemoved(provider.Name()))
		})
		if err != nil {
			return err
		}
	}
	return c.JSON(providerReply{false, int(*request.Type), "twoFactorProvider"})
}

// MethodRemoved is the activity that records that the named method was turned off.
func MethodRemoved(name string) core.Activity {
	return core.Activity{
		Kind: "method-removed", Detail: name, Subject: "A two-step login method was turned off",
		Text: "This two-step login method was turned off:",
	}
}

// recoverWithoutLogin serves older clients, which spend the code first and log in after.
func (s *Service) recoverWithoutLogin(c *httpx.Context) error {
	var request struct {
		auth.Login
		RecoveryCode string `json:"recoveryCode"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	claim, err := s.Auth.CheckLogin(c, request.Login)
	if err != nil {
		return err
	}
	return s.useRecoveryCode(c, claim, request.RecoveryCode)
}
