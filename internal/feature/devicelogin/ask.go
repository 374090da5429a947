package devicelogin

import (
	"cmp"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"

	"github.com/google/uuid"
	"gorm.io/gorm"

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
	asksPerClient = limit.Quota{Name: "login requests per client", Count: 60, Per: lifetime}
	asksPerDevice = limit.Quota{Name: "login requests per device", Count: 10, Per: lifetime}

	errNotApproved = httpx.Invalid("The login request was not approved, has expired or was already used. Start again.")
)

type question struct {
	Email            string `json:"email"`
	PublicKey        string `json:"publicKey"`
	DeviceIdentifier string `json:"deviceIdentifier"`
	AccessCode       string `json:"accessCode"`
	Type             int    `json:"type"`
}

func (q *question) check() error {
	der, decodeErr := base64.StdEncoding.DecodeString(q.PublicKey)
	parsed, parseErr := x509.ParsePKIXPublicKey(der)
	key, isRSA := parsed.(*rsa.PublicKey)
	switch {
	case decodeErr != nil || parseErr != nil || !isRSA || key.N.BitLen() < 2048 || len(q.PublicKey) > wire.MaxKeyText:
		return httpx.Invalid("The field publicKey is not an RSA public key of 2048 bits or more.")
	case len(q.AccessCode) < minCodeLength || len(q.AccessCode) > maxCodeLength:
		return httpx.Invalid("The field accessCode must have %d to %d characters.", minCodeLength, maxCodeLength)
	case q.Type != 0:
		return httpx.Invalid("Only requests to log in and unlock (type 0) are supported.")
	}
	return nil
}

// ask stores and answers every request alike. Only one from a device that has logged in before reaches the account,
// so a stranger can neither probe for addresses nor pester an owner into approving.
func (s *Service) ask(c *httpx.Context) error {
	var body question
	if err := c.Bind(&body); err != nil {
		return err
	}
	email, emailErr := wire.Email(body.Email)
	device, deviceErr := wire.RequiredText("deviceIdentifier", body.DeviceIdentifier, 200)
	if err := cmp.Or(emailErr, deviceErr, body.check()); err != nil {
		return err
	}
	if err := s.Limiter.Use(c.Ctx(), asksPerClient, limit.Network(c.Addr)); err != nil {
		return err
	}
	if err := s.Limiter.Use(c.Ctx(), asksPerDevice, email+" "+device); err != nil {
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
		CodeHash: s.codeHash(body.AccessCode), PublicKey: body.PublicKey, CreationDate: now, ExpirationDate: now.Add(lifetime),
	}
	if known && user != nil {
		request.UserID, request.SecurityStamp = &user.ID, user.SecurityStamp
	}
	err := s.DB.Write(c.Ctx(), func(tx *gorm.DB) error {
		// A device waits for its newest request only.
		err := tx.Model(&store.LoginRequest{}).Where(`"UserId" = ? AND "DeviceIdentifier" = ? AND "ResponseDate" IS NULL`,
			*cmp.Or(request.UserID, &uuid.Nil), device).Update("UserId", nil).Error
		if err != nil {
			return err
		}
		return tx.Create(request).Error
	})
	if err != nil {
		return err
	}
	if request.UserID != nil {
		s.Bus.Publish(bus.Notification{Kind: bus.LoginRequested, UserID: *request.UserID, ID: request.ID, Date: now, Device: device})
	}
	return c.JSON(s.show(request))
}

func (s *Service) poll(c *httpx.Context) error {
	var request *store.LoginRequest
	err := s.Auth.Try(c, limit.Guess{Addr: c.Addr, Account: "login request " + c.ID("id").String()}, errNoRequest, func() (_ bool, err error) {
		request, err = store.Optional[store.LoginRequest](s.DB.Read(c.Ctx()).Where(`"Id" = ? AND "CodeHash" = ? AND "ExpirationDate" > ?`,
			c.ID("id"), s.codeHash(c.Request.URL.Query().Get("code")), s.DB.Now()))
		return request != nil, err
	})
	if err != nil {
		return err
	}
	if request.UserKey != "" && request.UserID != nil {
		user, userErr := s.DB.UserByID(c.Ctx(), *request.UserID)
		if userErr != nil || user == nil || user.SecurityStamp != request.SecurityStamp {
			return cmp.Or[error](userErr, errNoRequest)
		}
		// A device that was signed out since then gets no key.
		if known, err := s.Auth.KnownDevice(c.Ctx(), user.Email, request.DeviceIdentifier); err != nil || !known {
			return cmp.Or[error](err, errNoRequest)
		}
	}
	return c.JSON(s.show(request))
}

// CheckLogin is auth's CheckLogin for an approved request, whose access code stands in for the password.
// The request stays usable while a second factor is asked for: call spend in the transaction that starts the session.
func (s *Service) CheckLogin(c *httpx.Context, requestID string, login auth.Login) (_ *auth.Claim, spend func(*gorm.DB) error, _ error) {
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
		return s.live(tx, user).Where(`"Id" = ? AND "DeviceIdentifier" = ? AND "CodeHash" = ? AND "UserKey" <> ''`,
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
	spend = func(tx *gorm.DB) error { return store.Affected(store.Delete(approved(tx)), errNotApproved) }
	return &auth.Claim{User: user, Guess: guess}, spend, nil
}

func (s *Service) codeHash(code string) []byte { return s.Auth.ServerKey().Hash("login request", code) }
