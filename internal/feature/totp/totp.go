// Package totp is the authenticator app as a second factor: the time-based codes of RFC 6238.
package totp

import (
	"bytes"
	"encoding/base32"
	"encoding/base64"
	"fmt"
	"image/png"
	"strings"

	"github.com/pquerna/otp/hotp"
	"github.com/pquerna/otp/totp"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/factor"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
)

const (
	providerType = 0
	stepSeconds  = 30
	minKeySize   = 16 // RFC 4226, requirement 6
	maxKeySize   = 64
	qrPixels     = 400
)

var (
	keyEncoding = base32.StdEncoding.WithPadding(base32.NoPadding)

	errWrongCode = httpx.Invalid("The code is incorrect. If it keeps failing, check the clock of the device that shows it.")
	errUsedCode  = httpx.Invalid("That code has been used. Wait for the next one.")
)

type setup struct{ Key []byte }

// Provider is the second factor. A row's Counter is the last time step whose code was accepted.
type Provider struct{ factor.Base[setup] }

// New returns the provider.
func New(base *core.Core, policies *orgpolicy.Service) *Provider {
	return &Provider{factor.New[setup](base, policies, providerType, "Authenticator app")}
}

// Mount implements twofactor.Provider.
func (p *Provider) Mount(r *httpx.Router) {
	p.MountRoutes(r, factor.Routes[setup]{
		Path: "authenticator", Member: "authenticator", Object: "twoFactorAuthenticator",
		Describe: p.describe, SetUp: p.setUp,
	})
}

// Challenge implements twofactor.Provider. The app needs nothing but the time.
func (*Provider) Challenge(*httpx.Context, *store.User) (any, error) { return nil, nil }

// Verify accepts a code once, and no earlier code after it.
func (p *Provider) Verify(c *httpx.Context, user *store.User, answer string) (auth.Credential, error) {
	return p.Credential(), p.checkAnswer(c, user, answer)
}

func (p *Provider) checkAnswer(c *httpx.Context, user *store.User, answer string) error {
	return p.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
		current, err := p.Load(tx, user)
		if err != nil {
			return err
		}
		step, err := p.stepOf(answer, current.Key)
		if err != nil {
			return err
		}
		return p.spend(tx, user, step)
	})
}

func (p *Provider) spend(tx *gorm.DB, user *store.User, step int64) error {
	return store.Affected(p.Row(tx, user).Where(`"Counter" < ?`, step).Update("Counter", step), errUsedCode)
}

// stepOf allows a clock to be one step off. The latest match wins, or a code that two steps share would work twice.
func (p *Provider) stepOf(code string, key []byte) (int64, error) {
	now := p.DB.Now().Unix() / stepSeconds
	digits, secret := factor.Digits(code), keyEncoding.EncodeToString(key)
	for step := now + 1; step >= now-1; step-- {
		if hotp.Validate(digits, uint64(step), secret) { //nolint:gosec // the date is after 1970
			return step, nil
		}
	}
	return 0, errWrongCode
}

// describe offers a new key while there is none. Nothing is stored until a code proves that the app has it.
func (p *Provider) describe(user *store.User, current setup) (factor.Details, error) {
	key, err := totp.Generate(totp.GenerateOpts{
		// Some apps overwrite an entry of the same name, so the name tells servers apart.
		Issuer: "fidovault", AccountName: user.Email + " at " + p.Config.URL.Hostname(), Secret: current.Key,
	})
	if err != nil {
		return nil, fmt.Errorf("generate the authenticator key: %w", err)
	}
	picture, err := key.Image(qrPixels, qrPixels)
	if err != nil {
		return nil, fmt.Errorf("draw the QR code: %w", err)
	}
	var file bytes.Buffer
	if err := png.Encode(&file, picture); err != nil {
		return nil, fmt.Errorf("encode the QR code: %w", err)
	}
	qrCode := "data:image/png;base64," + base64.StdEncoding.EncodeToString(file.Bytes())
	return factor.Details{"key": key.Secret(), "uri": key.URL(), "qrCode": qrCode}, nil
}

func (p *Provider) setUp(c *httpx.Context) error {
	var request struct {
		Key  string `json:"key"`
		Code string `json:"token"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	user := auth.User(c)
	key, err := readKey(request.Key)
	if err != nil {
		return err
	}
	step, err := p.stepOf(request.Code, key)
	if err != nil {
		return err
	}
	return p.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) error {
		current, _, err := p.LoadOrEmpty(tx, user)
		if err != nil {
			return err
		}
		if bytes.Equal(current.Key, key) {
			err = p.spend(tx, user, step) // saving the same key again must not make its used codes valid again
		} else {
			err = p.Put(tx, user, setup{key}, step)
		}
		if err != nil {
			return err
		}
		return p.RecordAdded(tx, c, "")
	})
}

// PrepareImport returns the function that stores a key from another server, with the last time step that it was used in.
func (p *Provider) PrepareImport(base32Key string, lastStep int64) (factor.Import, error) {
	key, err := readKey(base32Key)
	return p.Import(setup{key}, lastStep), err
}

func readKey(typed string) ([]byte, error) {
	key, err := keyEncoding.DecodeString(strings.ToUpper(strings.TrimRight(factor.Digits(typed), "=")))
	if err != nil || len(key) < minKeySize || len(key) > maxKeySize {
		return nil, httpx.Invalid("The key must be %d to %d bytes in base32.", minKeySize, maxKeySize)
	}
	return key, nil
}
