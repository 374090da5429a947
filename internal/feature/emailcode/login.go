package emailcode

import (
	"errors"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/factor"
)

// clientsRequestMailSince is the release from which clients always ask for the mail themselves.
const clientsRequestMailSince = "2025.5.0"

var (
	loginCode = auth.Purpose{Name: "email-login-code", Lifetime: codeLifetime}
	// A firstStep token proves that a login has passed its first step. Its only use is to have a code mailed.
	firstStep = auth.Purpose{Name: "email-first-step", Lifetime: 15 * time.Minute}

	errLoginExpired = httpx.Invalid("The login has expired. Start it again.")
)

// Challenge implements twofactor.Provider.
func (p *Provider) Challenge(c *httpx.Context, user *store.User) (any, error) {
	current, _, err := p.LoadOrEmpty(p.DB.Read(c.Ctx()), user)
	if err != nil {
		return nil, err
	}
	if c.ClientBefore(clientsRequestMailSince) {
		// A failure must not stop the login: at the second step, the user can ask again or enter the recovery code.
		if err := p.mailForOldClient(c, user); err != nil {
			p.Log.Warn("login code not mailed", "user", user.ID, "error", err)
		}
	}
	return map[string]string{"Email": mask(current.Address)}, nil
}

// mailForOldClient serves older clients, which ask for the mail only if the user has a choice of providers.
func (p *Provider) mailForOldClient(c *httpx.Context, user *store.User) error {
	var factors, keys int64
	err := errors.Join(
		access.SecondFactors(p.DB.Read(c.Ctx()), user).Count(&factors).Error,
		access.Fido2Keys(p.DB.Read(c.Ctx()), user).Where(`"Passkey" = ?`, false).Count(&keys).Error,
	)
	if err != nil || factors+keys > 1 {
		return err
	}
	return p.mailLoginCode(c, user)
}

// Hints gives clients what they need to ask for the mail without the master password.
func (p *Provider) Hints(_ *httpx.Context, user *store.User) (map[string]any, error) {
	token, err := p.Auth.SignFor(firstStep, user)
	return map[string]any{"Email": user.Email, "SsoEmail2faSessionToken": token}, err
}

// Verify implements twofactor.Provider.
func (p *Provider) Verify(c *httpx.Context, user *store.User, answer string) (auth.Credential, error) {
	return p.Credential(), p.checkAnswer(c, user, answer)
}

func (p *Provider) checkAnswer(c *httpx.Context, user *store.User, answer string) error {
	return p.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
		current, err := p.Load(tx, user)
		if err != nil {
			return err
		}
		code := auth.Token{Purpose: loginCode, User: user, Subject: current.Address, Secret: factor.Digits(answer)}
		return p.spend(tx, code)
	})
}

type loginRequest struct {
	Email            string `json:"email"`
	PasswordHash     string `json:"masterPasswordHash"`
	DeviceIdentifier string `json:"deviceIdentifier"`
	FirstStep        string `json:"ssoEmail2faSessionToken"`
	// A login that another device approved has these in place of a password.
	RequestID  string `json:"authRequestId"`
	AccessCode string `json:"authRequestAccessCode"`
}

func (p *Provider) sendLoginCode(c *httpx.Context) error {
	var request loginRequest
	if err := c.Bind(&request); err != nil {
		return err
	}
	user, err := p.identify(c, request)
	if err != nil {
		return err
	}
	return p.mailLoginCode(c, user)
}

func (p *Provider) identify(c *httpx.Context, request loginRequest) (*store.User, error) {
	if request.AccessCode != "" {
		claim, _, err := p.deviceLogins.CheckLogin(c, request.RequestID, auth.Login{
			Email: request.Email, PasswordHash: request.AccessCode, DeviceIdentifier: request.DeviceIdentifier,
		})
		if err != nil {
			return nil, err
		}
		return claim.User, nil
	}
	// The token takes priority, because during a device login Android sends the access code as the password.
	if request.FirstStep == "" {
		claim, err := p.Auth.CheckLogin(c, auth.Login{
			Email: request.Email, PasswordHash: request.PasswordHash, DeviceIdentifier: request.DeviceIdentifier,
			SecondStep: true,
		})
		if err != nil {
			return nil, err
		}
		p.Auth.AwaitSecondStep(claim)
		return claim.User, nil
	}
	// The token is verified before the address, so that a stranger cannot learn whether the address has an account.
	subject, _, err := p.Auth.Verify(firstStep, request.FirstStep)
	id, idErr := uuid.Parse(subject)
	if err != nil || idErr != nil {
		return nil, errLoginExpired
	}
	user, err := p.Auth.VerifyFor(c.Ctx(), firstStep, request.FirstStep, id)
	if errors.Is(err, auth.ErrBadToken) || err == nil && user.Email != wire.NormalEmail(request.Email) {
		return nil, errLoginExpired
	}
	return user, err
}

func (p *Provider) mailLoginCode(c *httpx.Context, user *store.User) error {
	current, err := p.Load(p.DB.Read(c.Ctx()), user)
	if err != nil {
		return err
	}
	if err := p.AllowLoginMail(c, loginCode.Name, user); err != nil {
		return err
	}
	return p.mailCode(c, user, loginCode, mail.Message{
		To: current.Address, Subject: "Your login code",
		Body: "If you are not logging in, someone has your master password: change it now.",
	})
}
