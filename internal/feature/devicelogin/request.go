package devicelogin

import (
	"cmp"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"fmt"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// The official clients' access codes have 25 characters.
const minCodeLength, maxCodeLength = 20, 100

var (
	requestsPerClient = limit.Quota{Name: "login requests per client", Count: 60, Per: lifetime}
	requestsPerDevice = limit.Quota{Name: "login requests per device", Count: 10, Per: lifetime}
	// Past noticesPerDevice, from all addresses together, a request is listed but no longer wakes the other devices.
	noticesPerDevice = limit.Quota{Name: "login request notices", Count: 20, Per: lifetime}

	errNotApproved = httpx.Invalid("The login request was not approved, has expired or was already used. Start again.")
)

type createRequest struct {
	Email            string `json:"email"`
	PublicKey        string `json:"publicKey"`
	DeviceIdentifier string `json:"deviceIdentifier"`
	AccessCode       string `json:"accessCode"`
	Type             int    `json:"type"`
}

// isRSAPublicKey reports whether text is an RSA public key of 2048 bits or more, in base64.
func isRSAPublicKey(text string) bool {
	der, err := base64.StdEncoding.DecodeString(text)
	if err != nil || len(text) > wire.MaxKeyText {
		return false
	}
	parsed, err := x509.ParsePKIXPublicKey(der)
	key, isRSA := parsed.(*rsa.PublicKey)
	return err == nil && isRSA && key.N.BitLen() >= 2048
}

func (r *createRequest) check() error {
	switch {
	case !isRSAPublicKey(r.PublicKey):
		return httpx.Invalid("The field publicKey is not an RSA public key of 2048 bits or more.")
	case len(r.AccessCode) < minCodeLength || len(r.AccessCode) > maxCodeLength:
		return httpx.Invalid("The field accessCode must have %d to %d characters.", minCodeLength, maxCodeLength)
	case r.Type != 0:
		return httpx.Invalid("Only requests to log in and unlock (type 0) are supported.")
	}
	return nil
}

// create stores every request and responds in the same way. The account sees a request only if the device has logged
// in before, so a stranger can neither probe for addresses nor flood an owner with requests to approve.
func (s *Service) create(c *httpx.Context) error {
	var body createRequest
	if err := c.Bind(&body); err != nil {
		return err
	}
	email, emailErr := wire.Email(body.Email)
	device, deviceErr := wire.RequiredText("deviceIdentifier", body.DeviceIdentifier, 200)
	if err := cmp.Or(emailErr, deviceErr, body.check()); err != nil {
		return err
	}
	if err := s.Limiter.Use(c.Ctx(), requestsPerClient, limit.Network(c.Addr)); err != nil {
		return err
	}
	if err := s.Limiter.Use(c.Ctx(), requestsPerDevice, email+" "+device+" "+limit.Network(c.Addr)); err != nil {
		return err
	}
	user, userErr := s.DB.UserByEmail(c.Ctx(), email)
	known, knownErr := s.Auth.KnownDevice(c.Ctx(), email, device)
	if err := cmp.Or(userErr, knownErr); err != nil {
		return err
	}
	now := s.DB.Now()
	request := &store.LoginRequest{
		ID: uuid.New(), DeviceIdentifier: device, DeviceType: deviceTypeOf(c), Address: c.Addr.String(),
		CodeHash: s.codeHash(body.AccessCode), PublicKey: body.PublicKey,
		CreationDate: now, ExpirationDate: now.Add(lifetime),
	}
	if known && user != nil {
		request.UserID, request.SecurityStamp = &user.ID, user.SecurityStamp
	}
	err := s.DB.Write(c.Ctx(), func(tx *gorm.DB) error {
		if err := detachReplaced(tx, request, c.Addr); err != nil {
			return err
		}
		return tx.Create(request).Error
	})
	if err != nil {
		return fmt.Errorf("save the login request: %w", err)
	}
	if s.Limiter.Use(c.Ctx(), noticesPerDevice, email+" "+device) == nil && request.UserID != nil {
		s.Bus.Publish(bus.Notification{
			Kind: bus.LoginRequested, UserID: *request.UserID, ID: request.ID, Date: now, Device: device,
		})
	}
	return c.JSON(s.toReply(request))
}

func (s *Service) poll(c *httpx.Context) error {
	id, codeHash := c.ID("id"), s.codeHash(c.Query("code"))
	guess := limit.Guess{Addr: c.Addr, Account: "login request " + id.String()}
	var request *store.LoginRequest
	err := s.Auth.Try(c, guess, errNoRequest, func() (_ bool, err error) {
		query := s.DB.Read(c.Ctx()).Where(`"Id" = ? AND "CodeHash" = ? AND "ExpirationDate" > ?`, id, codeHash, s.DB.Now())
		request, err = store.Optional[store.LoginRequest](query)
		return request != nil, err
	})
	if err != nil {
		return err
	}
	if request.UserKey != "" && request.UserID != nil {
		if err := s.checkApprovalStillValid(c, request); err != nil {
			return err
		}
	}
	return c.JSON(s.toReply(request))
}

// checkApprovalStillValid fails if the account's credentials changed, or the device was signed out, after the request.
func (s *Service) checkApprovalStillValid(c *httpx.Context, request *store.LoginRequest) error {
	user, err := s.DB.UserByID(c.Ctx(), *request.UserID)
	if err != nil {
		return fmt.Errorf("load the request's account: %w", err)
	}
	if user == nil || user.SecurityStamp != request.SecurityStamp {
		return errNoRequest
	}
	known, err := s.Auth.KnownDevice(c.Ctx(), user.Email, request.DeviceIdentifier)
	if err != nil {
		return fmt.Errorf("look up the request's device: %w", err)
	}
	if !known {
		return errNoRequest
	}
	return nil
}

// CheckLogin is auth's CheckLogin for an approved request, whose access code replaces the password.
// The request stays usable while a second factor is asked for: call spend in the transaction that starts the session.
// It returns the credentials of the approving session, and fails if that session has ended.
func (s *Service) CheckLogin(
	c *httpx.Context, requestID string, login auth.Login,
) (_ *auth.Claim, spend func(*gorm.DB) (auth.Credentials, error), _ error) {
	email, emailErr := wire.Email(login.Email)
	id, idErr := uuid.Parse(requestID)
	if emailErr != nil || idErr != nil {
		return nil, nil, errNotApproved
	}
	user, userErr := s.DB.UserByEmail(c.Ctx(), email)
	guess, guessErr := s.Auth.GuessAt(c, email, login.DeviceIdentifier)
	if err := cmp.Or(userErr, guessErr); err != nil {
		return nil, nil, err
	}
	approved := func(tx *gorm.DB) *gorm.DB {
		return s.unexpired(tx, user).Where(`"Id" = ? AND "DeviceIdentifier" = ? AND "CodeHash" = ? AND "UserKey" <> ''`,
			id, login.DeviceIdentifier, s.codeHash(login.PasswordHash))
	}
	err := s.Auth.Try(c, guess, errNotApproved, func() (bool, error) {
		if user == nil || guess.Device == "" {
			return false, nil
		}
		request, err := store.Optional[store.LoginRequest](approved(s.DB.Read(c.Ctx())))
		return request != nil, err
	})
	if err != nil {
		return nil, nil, err
	}
	spend = func(tx *gorm.DB) (auth.Credentials, error) {
		approvers := access.Sessions(tx, user).Where(`"Id" IN (?)`, approved(tx).Select(`"ApproverId"`))
		approver, err := store.One[store.Session](approvers, errNotApproved)
		if err != nil {
			return nil, err
		}
		inherited := append(auth.CredentialsOf(approver), auth.ApprovedBy(approver.DeviceID))
		return inherited, store.Affected(store.Delete(approved(tx)), errNotApproved)
	}
	return &auth.Claim{User: user, Guess: guess, Approved: true}, spend, nil
}

func (s *Service) codeHash(code string) []byte { return s.Auth.ServerKey().Hash("login request", code) }
