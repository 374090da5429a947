// Package emailcode is a mailed code as a second factor.
package emailcode

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/devicelogin"
	"github.com/fidovault/fidovault/internal/feature/factor"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
)

const (
	providerType = 1
	codeLifetime = 10 * time.Minute
)

var (
	setupCode = auth.Purpose{Name: "email-setup-code", Lifetime: codeLifetime}

	errWrongCode = httpx.Invalid("The code is incorrect, used or expired. Only the newest one works.")
)

// setup holds the address that receives the codes. It may differ from the account's address, and does not change
// when that address does.
type setup struct{ Address string }

// Provider is the second factor.
type Provider struct {
	factor.Base[setup]
	deviceLogins *devicelogin.Service
}

// New returns the provider.
func New(base *core.Core, policies *orgpolicy.Service, deviceLogins *devicelogin.Service) *Provider {
	return &Provider{factor.New[setup](base, policies, providerType, "Email"), deviceLogins}
}

// Mount implements twofactor.Provider.
func (p *Provider) Mount(r *httpx.Router) {
	p.MountRoutes(r, factor.Routes[setup]{
		Path: "email", Member: "email", Object: "twoFactorEmail",
		Describe: describe, SetUp: p.setUp, Missing: p.missing(),
	})
	r.Handle(p.SetUpGuard(), p.sendSetupCode, "POST /api/two-factor/send-email")
	r.Handle(httpx.Public, p.sendLoginCode, "POST /api/two-factor/send-email-login")
}

func (p *Provider) missing() string {
	if p.Mail.Enabled() {
		return ""
	}
	return "This server is not set up to send mail."
}

func describe(_ *store.User, current setup) (factor.Details, error) {
	return factor.Details{"email": wire.Nullable(current.Address)}, nil
}

type setupRequest struct {
	Address string `json:"email"`
	Code    string `json:"token"`
}

func bindSetup(c *httpx.Context) (request setupRequest, err error) {
	if err = c.Bind(&request); err == nil {
		request.Address, err = wire.Email(request.Address)
	}
	return request, err
}

func (p *Provider) sendSetupCode(c *httpx.Context) error {
	if err := p.CheckSetUpAllowed(p.missing()); err != nil {
		return err
	}
	request, err := bindSetup(c)
	if err != nil {
		return err
	}
	if err := p.AllowMail(c, setupCode.Name, request.Address); err != nil {
		return err
	}
	return p.mailCode(c, auth.User(c), setupCode, mail.Message{
		To: request.Address, Subject: "Your code to set up two-step login",
		Body: "If you did not ask for it, ignore this mail.",
	})
}

func (p *Provider) setUp(c *httpx.Context) error {
	request, err := bindSetup(c)
	if err != nil {
		return err
	}
	user := auth.User(c)
	code := auth.Token{Purpose: setupCode, User: user, Subject: request.Address, Secret: factor.Digits(request.Code)}
	isValid := func() (bool, error) { return p.Auth.IsTokenValid(c.Ctx(), code) }
	if err := p.Auth.Try(c, auth.CallerCodeGuess(c), errWrongCode, isValid); err != nil {
		return err
	}
	return p.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) error {
		if err := p.spend(tx, code); err != nil {
			return err
		}
		if err := p.Put(tx, user, setup{request.Address}, 0); err != nil {
			return err
		}
		return p.RecordAdded(tx, c, "to "+mask(request.Address))
	})
}

// mailCode sends the message with a new code at its start. The code replaces the previous one, so asking for more
// codes does not make one easier to guess.
func (p *Provider) mailCode(c *httpx.Context, user *store.User, purpose auth.Purpose, message mail.Message) error {
	return p.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
		code, err := p.Auth.ReplaceCode(tx, purpose, user, message.To)
		if err != nil {
			return fmt.Errorf("create the code: %w", err)
		}
		intro := fmt.Sprintf("Your code is %s\n\nIt works once, for %.0f minutes. ", code, codeLifetime.Minutes())
		return p.Mail.Enqueue(tx, mail.Message{
			To: message.To, Subject: message.Subject, Body: intro + message.Body, Lifetime: purpose.Lifetime,
		})
	})
}

func (p *Provider) spend(tx *gorm.DB, code auth.Token) error {
	err := p.Auth.Spend(tx, code)
	if errors.Is(err, auth.ErrBadToken) {
		return errWrongCode
	}
	return err
}

// mask hides most of an address, and leaves enough for its owner to recognize it.
func mask(address string) string {
	at := strings.LastIndex(address, "@")
	if at < 0 {
		return ""
	}
	name := []rune(address[:at])
	return string(name[:min(2, len(name)/2)]) + "***" + address[at:]
}

// PrepareImport returns the function that stores an address which another server has verified.
func (p *Provider) PrepareImport(address string) (factor.Import, error) {
	address, err := wire.Email(address)
	return p.Import(setup{address}, 0), err
}
