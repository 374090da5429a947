package send

import (
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// GrantType is the OAuth grant that IssueToken serves.
const GrantType = "send_access"

var (
	accessToken = auth.Purpose{Name: "send-access", Lifetime: 5 * time.Minute}
	mailedCode  = auth.Purpose{Name: "send-code", Lifetime: 10 * time.Minute}

	errGrantNoID       = grantError("invalid_request", "send_id_required", "The field send_id is required.")
	errGrantNoSend     = grantError("invalid_grant", "send_id_invalid", "This Send does not exist or is no longer available.")
	errGrantNoPassword = grantError("invalid_request", "password_hash_b64_required", "This Send needs a password.")
	errGrantPassword   = grantError("invalid_grant", "password_hash_b64_invalid", "Invalid password.")
	errGrantNoEmail    = grantError("invalid_request", "email_required", "This Send needs a recipient's email address.")
	// errGrantCode is the same for a code that was sent, a wrong code and an address that is not on the list.
	errGrantCode = grantError("invalid_request", "email_and_otp_required", "This Send needs a recipient's address and the code that was mailed to it.")
)

func grantError(code, kind, message string) *httpx.Error {
	return &httpx.Error{Status: http.StatusBadRequest, Message: message, Body: map[string]string{
		"error": code, "error_description": message, "send_access_error_type": kind,
	}}
}

// IssueToken gives a recipient a short-lived token for one Send.
func (s *Service) IssueToken(c *httpx.Context, form httpx.Form) (any, error) {
	if form.Get("send_id") == "" {
		return nil, errGrantNoID
	}
	row, err := store.One[store.Send](s.available(s.DB.Read(c.Ctx()), parseAccessID(form.Get("send_id"))), errGrantNoSend)
	if err != nil {
		return nil, err
	}
	if err := s.checkRecipient(c, row, form); err != nil {
		return nil, err
	}
	token, err := s.Auth.Sign(accessToken, row.ID.String(), s.stamp(row, ""))
	return map[string]any{
		"access_token": token, "expires_in": int(accessToken.Lifetime.Seconds()), "token_type": "Bearer", "scope": "api.send.access",
	}, err
}

func (s *Service) checkRecipient(c *httpx.Context, row *store.Send, form httpx.Form) error {
	password, email, code := form.Get("password_hash_b64"), wire.NormalEmail(form.Get("email")), strings.Join(strings.Fields(form.Get("otp")), "")
	switch kind := authTypeOf(row); {
	case kind == authNone:
		return nil
	case kind == authPassword && password == "":
		return errGrantNoPassword
	case kind == authPassword:
		return s.checkPassword(c, row, password, errGrantPassword)
	case email == "":
		return errGrantNoEmail
	case code != "":
		return s.checkCode(c, row, email, code)
	}
	if err := s.mailCode(c, row, email); err != nil {
		return err
	}
	return errGrantCode
}

func (s *Service) mailCode(c *httpx.Context, row *store.Send, email string) error {
	if err := s.AllowMail(c, mailedCode.Name, email); err != nil || !slices.Contains(strings.Split(row.Emails, ","), email) {
		return err
	}
	token := auth.Token{Purpose: mailedCode, Subject: s.stamp(row, email), Secret: auth.NewCode()}
	err := s.DB.Write(c.Ctx(), func(tx *gorm.DB) error {
		if err := tx.Where(`"Purpose" = ? AND "Subject" = ?`, mailedCode.Name, token.Subject).Delete(&store.Token{}).Error; err != nil {
			return err
		}
		return s.Auth.Issue(tx, token)
	})
	if err == nil {
		s.Mail.Send(mail.Message{To: email, Subject: "Your code to open a Send", Body: "Enter this code within 10 minutes to open what was shared with you:\n\n" +
			token.Secret + "\n\nIf you did not ask for it, ignore this mail."})
	}
	return err
}

func (s *Service) checkCode(c *httpx.Context, row *store.Send, email, code string) error {
	token := auth.Token{Purpose: mailedCode, Subject: s.stamp(row, email), Secret: code}
	spend := func() (bool, error) {
		err := s.DB.Write(c.Ctx(), func(tx *gorm.DB) error { return s.Auth.Spend(tx, token) })
		if errors.Is(err, auth.ErrBadToken) {
			return false, nil
		}
		return err == nil, err
	}
	// A code is short, so beside each client's allowance there is one per recipient that more addresses do not raise.
	perRecipient := limit.Guess{Addr: c.Addr, Account: token.Subject, Device: mailedCode.Name}
	return s.Auth.Try(c, guessAt(c, row), errGrantCode, func() (bool, error) { return s.Limiter.Try(c.Ctx(), perRecipient, spend) })
}
