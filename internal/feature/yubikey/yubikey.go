// Package yubikey is Yubico OTP as a second factor: the codes that a YubiKey types.
package yubikey

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/factor"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
)

const (
	providerType = 3
	slots        = 5
	notSetUp     = "This server is not set up to check YubiKey codes."
)

var (
	// A code is the key's public id and 32 encrypted characters, in Yubico's alphabet. Over NFC it ends a URL.
	codePattern = regexp.MustCompile(`^(?:https://\S+[/#])?(([cbdefghijklnrtuv]{2,16})[cbdefghijklnrtuv]{32})$`)

	errNoCode = httpx.Invalid("That is not a YubiKey code. Switch to a keyboard layout such as English, " +
		"clear the field and touch the key.")
)

type setup struct {
	PublicIDs []string
	NFC       bool
}

// Provider is the second factor.
type Provider struct {
	factor.Base[setup]
	service service
}

// New returns the provider. A nil transport is the default one.
func New(base *core.Core, policies *orgpolicy.Service, transport http.RoundTripper) *Provider {
	return &Provider{
		factor.New[setup](base, policies, providerType, "YubiKey OTP"),
		service{base.Config.Providers.Yubico, factor.NewClient(transport)},
	}
}

// Mount implements twofactor.Provider.
func (p *Provider) Mount(r *httpx.Router) {
	routes := factor.Routes[setup]{
		Path: "yubikey", Member: "yubiKey", Object: "twoFactorYubiKey", Describe: describe, SetUp: p.setUp,
	}
	if !p.service.configured() {
		routes.Missing = notSetUp
	}
	p.MountRoutes(r, routes)
}

// Challenge implements twofactor.Provider.
func (p *Provider) Challenge(c *httpx.Context, user *store.User) (any, error) {
	current, _, err := p.LoadOrEmpty(p.DB.Read(c.Ctx()), user)
	return map[string]bool{"Nfc": current.NFC}, err
}

// Verify first checks that the key belongs to the user, because Yubico's service accepts a code from anyone's key.
func (p *Provider) Verify(c *httpx.Context, user *store.User, answer string) (auth.Credential, error) {
	return p.Credential(), p.checkAnswer(c, user, answer)
}

func (p *Provider) checkAnswer(c *httpx.Context, user *store.User, answer string) error {
	current, err := p.Load(p.DB.Read(c.Ctx()), user)
	if err != nil {
		return err
	}
	code, publicID, err := readCode(answer)
	if err != nil {
		return err
	}
	if !slices.Contains(current.PublicIDs, publicID) {
		return httpx.Invalid("That YubiKey is not registered with this account.")
	}
	return p.service.validate(c.Ctx(), code)
}

// readCode ignores letter case, in case Caps Lock is on.
func readCode(typed string) (code, publicID string, err error) {
	match := codePattern.FindStringSubmatch(strings.ToLower(strings.TrimSpace(typed)))
	if match == nil {
		return "", "", errNoCode
	}
	return match[1], match[2], nil
}

func describe(_ *store.User, current setup) (factor.Details, error) {
	details, ids := factor.Details{"nfc": current.NFC}, make([]string, slots)
	copy(ids, current.PublicIDs)
	for i, id := range ids {
		details["key"+strconv.Itoa(i+1)] = wire.Nullable(id)
	}
	return details, nil
}

// setUp replaces the list of keys. A slot holds the public id of a key that stays, or a code from a new one.
func (p *Provider) setUp(c *httpx.Context) error {
	var request struct {
		Key1, Key2, Key3, Key4, Key5 string
		NFC                          bool
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	user := auth.User(c)
	before, _, err := p.LoadOrEmpty(p.DB.Read(c.Ctx()), user)
	if err != nil {
		return err
	}
	ids, err := p.proveKeys(c, before.PublicIDs, request.Key1, request.Key2, request.Key3, request.Key4, request.Key5)
	if err != nil {
		return err
	}
	return p.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) error {
		if err := p.Put(tx, user, setup{ids, request.NFC}, 0); err != nil {
			return fmt.Errorf("save the YubiKeys: %w", err)
		}
		for _, id := range without(ids, before.PublicIDs) {
			if err := p.RecordAdded(tx, c, id); err != nil {
				return err
			}
		}
		for _, id := range without(before.PublicIDs, ids) {
			if err := p.RecordRemoved(tx, c, id); err != nil {
				return err
			}
		}
		return nil
	})
}

// proveKeys reads every entry before it spends any code.
func (p *Provider) proveKeys(c *httpx.Context, known []string, entries ...string) (ids []string, err error) {
	var codes []string
	for _, entry := range entries {
		id := strings.TrimSpace(entry)
		if id != "" && !slices.Contains(known, id) {
			var code string
			if code, id, err = readCode(entry); err != nil {
				return nil, err
			}
			codes = append(codes, code)
		}
		if id != "" && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	if len(ids) == 0 {
		return nil, httpx.Invalid("At least one YubiKey is required. To remove the last one, turn the method off.")
	}
	for _, code := range codes {
		if err := p.service.validate(c.Ctx(), code); err != nil {
			return nil, err
		}
	}
	return ids, nil
}

func without(ids, others []string) []string {
	return slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return slices.Contains(others, id) })
}

// PrepareImport returns the function that stores the public ids of keys from another server.
func (p *Provider) PrepareImport(publicIDs []string, nfc bool) (factor.Import, error) {
	if len(publicIDs) == 0 || len(publicIDs) > slots {
		return nil, httpx.Invalid("An account has from 1 to %d YubiKeys.", slots)
	}
	return p.Import(setup{publicIDs, nfc}, 0), nil
}
