package signup

import (
	"cmp"
	"fmt"
	"net/url"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Both tokens carry the name to the second step. Only the mailed one proves the address.
var (
	mailedSignup = auth.Purpose{Name: "signup-mailed", Lifetime: 2 * time.Hour}
	directSignup = auth.Purpose{Name: "signup", Lifetime: 2 * time.Hour}
)

// begin responds in the same way whether or not the address has an account. Only the mail says which is the case.
func (s *Service) begin(c *httpx.Context) error {
	var request request
	if err := c.Bind(&request); err != nil {
		return err
	}
	email, emailErr := wire.NewEmail(request.Email)
	name, nameErr := wire.Name(request.Name)
	if err := cmp.Or(s.checkOpen(), emailErr, nameErr); err != nil {
		return err
	}
	if !s.Mail.Enabled() {
		token, err := s.Auth.Sign(directSignup, email, name)
		if err != nil {
			return fmt.Errorf("sign the sign-up token: %w", err)
		}
		return c.JSON(token)
	}

	if err := s.AllowMail(c, "signup", email); err != nil {
		return err
	}
	token, err := s.Auth.Sign(mailedSignup, email, name)
	if err != nil {
		return fmt.Errorf("sign the sign-up link: %w", err)
	}
	existing, err := s.DB.UserByEmail(c.Ctx(), email)
	if err != nil {
		return err
	}
	link := s.Config.Link("finish-signup", url.Values{"token": {token}, "email": {email}})
	message := mail.Message{
		To: email, Subject: "Finish creating your account", Lifetime: mailedSignup.Lifetime,
		Body: "Open this link within two hours to create your vault:\n\n" + link + ignoreAdvice,
	}
	if core.Holds(existing) {
		message = alreadyRegistered(email)
	} else if existing != nil {
		message.Body += core.SetAsideAdvice
	}
	if err := s.DB.Write(c.Ctx(), func(tx *gorm.DB) error { return s.Mail.Enqueue(tx, message) }); err != nil {
		return err
	}
	return c.NoContent()
}

const ignoreAdvice = "\n\nIf this was not you, ignore this mail."

func alreadyRegistered(email string) mail.Message {
	return mail.Message{To: email, Subject: "You already have an account",
		Body: "Someone tried to sign up with this address, which already has a vault. Log in instead." + ignoreAdvice}
}

func (s *Service) checkLink(c *httpx.Context) error {
	var request request
	if err := c.Bind(&request); err != nil {
		return err
	}
	_, _, err := s.readVerification(request.Email, request.VerificationToken)
	return err
}

func (s *Service) readVerification(email, token string) (name string, mailed bool, err error) {
	token = strings.Trim(token, `"`) // iOS takes the JSON body of begin's reply as the token, without decoding it
	for _, purpose := range []auth.Purpose{mailedSignup, directSignup} {
		if subject, name, err := s.Auth.Verify(purpose, token); err == nil && subject == wire.NormalEmail(email) {
			return name, purpose == mailedSignup, nil
		}
	}
	// Android looks for the word "expired".
	return "", false, httpx.Invalid("The sign-up link has expired or is not for this address. Start again.")
}
