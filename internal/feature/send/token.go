package send

import (
	"errors"
	"fmt"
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

// GrantType is the OAuth grant type that IssueToken serves.
const GrantType = "send_access"

var (
	accessToken = auth.Purpose{Name: "send-access", Lifetime: 5 * time.Minute}
	mailedCode  = auth.Purpose{Name: "send-code", Lifetime: 10 * time.Minute}

	codesPerRecipient = limit.Pool{Name: mailedCode.Name, Size: 10}

	errTokenNoID   = oauthError("invalid_request", "send_id_required", "The field send_id is required.")
	errTokenNoSend = oauthError("invalid_grant", "send_id_invalid",
		"This Send does not exist or is no longer available.")
	errTokenNoPassword = oauthError("invalid_request", "password_hash_b64_required", "This Send needs a password.")
	errTokenPassword   = oauthError("invalid_grant", "password_hash_b64_invalid", "Invalid password.")
	errTokenNoEmail    = oauthError("invalid_request", "email_required", "This Send needs a recipient's email address.")
	// errTokenCode is the same for a code that was sent, a wrong code and an address that is not on the list.
	errTokenCode = oauthError("invalid_request", "email_and_otp_required",
		"This Send needs a recipient's address and the code that was mailed to it.")
)

func oauthError(code, kind, message string) *httpx.Error {
	return &httpx.Error{Status: http.StatusBadRequest, Message: message, Body: map[string]string{
		"error": code, "error_description": message, "send_access_error_type": kind,
	}}
}

// IssueToken gives a recipient a short-lived token for one Send.
func (s *Service) IssueToken(c *httpx.Context, form httpx.Form) (any, error) {
	if form.Get("send_id") == "" {
		return nil, errTokenNoID
	}
	row, err := store.One[store.Send](s.available(s.DB.Read(c.Ctx()), parseAccessID(form.Get("send_id"))), errTokenNoSend)
	if err != nil {
		return nil, err
	}
	if err := s.checkRecipient(c, row, form); err != nil {
		return nil, err
	}
	token, err := s.Auth.Sign(accessToken, row.ID.String(), s.protectionHash(row, ""))
	if err != nil {
		return nil, fmt.Errorf("sign the Send's access token: %w", err)
	}
	return map[string]any{
		"access_token": token, "expires_in": int(accessToken.Lifetime.Seconds()),
		"token_type": "Bearer", "scope": "api.send.access",
	}, nil
}

func (s *Service) checkRecipient(c *httpx.Context, row *store.Send, form httpx.Form) error {
	password, email := form.Get("password_hash_b64"), wire.NormalEmail(form.Get("email"))
	code := strings.Join(strings.Fields(form.Get("otp")), "")
	switch kind := authTypeOf(row); {
	case kind == authNone:
		return nil
	case kind == authPassword && password == "":
		return errTokenNoPassword
	case kind == authPassword:
		return s.checkPassword(c, row, password, errTokenPassword)
	case email == "":
		return errTokenNoEmail
	case code != "":
		return s.checkCode(c, row, email, code)
	}
	if err := s.mailCode(c, row, email); err != nil {
		return err
	}
	return errTokenCode
}

func (s *Service) mailCode(c *httpx.Context, row *store.Send, email string) error {
	// The topic names the owner, so that requests at another account's Send cannot use up the recipient's codes.
	if err := s.AllowMail(c, mailedCode.Name+" "+row.UserID.String(), email); err != nil {
		return err
	}
	if !slices.Contains(strings.Split(row.Emails, ","), email) {
		// Neither the reply nor its time may reveal who is a recipient.
		decoy := mail.Message{To: email, Subject: mailedCode.Name, Lifetime: mailedCode.Lifetime, Decoy: true}
		return s.DB.Write(c.Ctx(), func(tx *gorm.DB) error { return s.Mail.Enqueue(tx, decoy) })
	}
	token := auth.Token{Purpose: mailedCode, Subject: s.protectionHash(row, email), Secret: auth.NewCode()}
	body := "Enter this code within 10 minutes to open what was shared with you:\n\n" +
		token.Secret + "\n\nIf you did not ask for it, ignore this mail."
	err := s.DB.Write(c.Ctx(), func(tx *gorm.DB) error {
		earlier := tx.Where(`"Purpose" = ? AND "Subject" = ?`, mailedCode.Name, token.Subject)
		if err := earlier.Delete(&store.Token{}).Error; err != nil {
			return err
		}
		if err := s.Auth.Issue(tx, token); err != nil {
			return err
		}
		return s.Mail.Enqueue(tx, mail.Message{
			To: email, Subject: "Your code to open a Send", Body: body, Lifetime: mailedCode.Lifetime,
		})
	})
	if err != nil {
		return fmt.Errorf("issue the recipient's code: %w", err)
	}
	return nil
}

func (s *Service) checkCode(c *httpx.Context, row *store.Send, email, code string) error {
	token := auth.Token{Purpose: mailedCode, Subject: s.protectionHash(row, email), Secret: code}
	spend := func() (bool, error) {
		err := s.DB.Write(c.Ctx(), func(tx *gorm.DB) error { return s.Auth.Spend(tx, token) })
		if errors.Is(err, auth.ErrBadToken) {
			return false, nil
		}
		return err == nil, err
	}
	// A code is short, so guesses are also limited per recipient, however many IP addresses they come from.
	perRecipient := limit.Guess{Addr: c.Addr, Account: token.Subject, Pool: codesPerRecipient}
	return s.Auth.Try(c, guessAt(c, row), errTokenCode, func() (bool, error) {
		return s.Limiter.Try(c.Ctx(), perRecipient, spend)
	})
}
