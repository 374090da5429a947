package twofactor

import (
	"fmt"
	"slices"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Mount registers the routes that concern all providers, and each provider's own.
func (s *Service) Mount(r *httpx.Router) {
	user := s.Auth.Enrolling()
	r.Handle(user, s.list, "GET /api/two-factor")
	r.Handle(user, s.turnOff, "PUT /api/two-factor/disable", "POST /api/two-factor/disable")
	r.Handle(user, s.showRecoveryCode, "POST /api/two-factor/get-recover")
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
	return c.JSON(wire.NewList(wire.Map(enabled, func(provider Provider) providerReply {
		return providerReply{true, provider.Type(), "twoFactorProvider"}
	})))
}

func (s *Service) turnOff(c *httpx.Context) error {
	var request struct {
		auth.Proof
		Type *wire.Int `json:"type"`
	}
	user, err := s.Auth.BindProven(c, &request)
	if err != nil {
		return err
	}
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
			return disable(tx, user, []Provider{provider})
		})
		if err != nil {
			return err
		}
		s.Alert(c, user, MethodRemoved(provider.Name()))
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

func (s *Service) showRecoveryCode(c *httpx.Context) error {
	user, err := s.Auth.BindProven(c, &auth.Proof{})
	if err != nil {
		return err
	}
	// The code overrides every key, so a factor that the policy no longer accepts must not reveal it.
	complies, err := s.Complies(s.DB.Read(c.Ctx()), user)
	if err != nil {
		return fmt.Errorf("check the login policy: %w", err)
	}
	code := ""
	if complies {
		if code, err = s.Auth.Open(user, auth.RecoveryCode, user.SealedRecoveryCode); err != nil {
			return fmt.Errorf("decrypt the recovery code: %w", err)
		}
	}
	return c.JSON(map[string]any{"code": wire.Nullable(code), "object": "twoFactorRecover"})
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
