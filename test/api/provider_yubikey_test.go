package api_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fidovault/fidovault/internal/base/config"
)

func (u *user) saveYubiKeys(slots obj) reply {
	return u.put(twoFactor+"/yubikey", u.proof(with(obj{"nfc": true}, slots)))
}

func (u *user) addYubiKey(service *yubico) *yubiKey {
	u.t.Helper()
	key := service.newKey()
	u.saveYubiKeys(obj{"key1": key.touch()}).ok()
	return key
}

func (u *user) logInWithOTP(otp string) reply { return u.grant(secondFactor("3", otp)) }

func TestYubiKeyAcceptsOnlyAFreshCodeOfItsOwn(t *testing.T) {
	service := startYubico(t)
	u := start(t, service.settings()...).signUp("alice")
	key := u.addYubiKey(service)
	u.grant(nil).is(http.StatusBadRequest).has(obj{"TwoFactorProviders2": obj{"3": obj{"Nfc": true}}})

	older, code := key.touch(), key.touch()
	assert.Equal(t, oneWinnerOf(4), race(4, func(int) reply { return u.logInWithOTP(code) }))
	u.logInWithOTP(older).refused("has been used")
	u.logInWithOTP(strings.ToUpper(key.touch()) + "\n").ok()
	u.logInWithOTP("https://my.yubico.com/yk/#" + key.touch()).ok()

	stranger := service.newKey().touch()
	u.logInWithOTP(stranger).refused("not registered")
	u.logInWithOTP(key.id + stranger[12:]).refused("does not accept")
	for _, malformed := range []string{key.id, "123456", key.touch() + "&id=1"} {
		u.logInWithOTP(malformed).refused("not a YubiKey code")
	}
}

func TestYubiKeysAreAddedByCodeAndKeptByID(t *testing.T) {
	service := startYubico(t)
	u := start(t, service.settings()...).signUp("alice")
	first, second := u.addYubiKey(service), service.newKey()
	u.saveYubiKeys(obj{"key1": ""}).refused("At least one")
	u.saveYubiKeys(obj{"key1": first.id, "key2": second.id}).refused("not a YubiKey code")
	u.saveYubiKeys(obj{"key1": second.id + first.touch()[12:]}).refused("does not accept")

	code := second.touch()
	u.saveYubiKeys(obj{"key1": code, "key2": "typo"}).refused("not a YubiKey code")
	u.saveYubiKeys(obj{"key1": first.id, "key3": code, "key5": first.touch(), "nfc": false}).ok().
		has(obj{"enabled": true, "key1": first.id, "key2": second.id, "key3": nil, "nfc": false, "yubiKey.key2": second.id})
	remembered := u.grant(with(secondFactor("3", second.touch()), obj{"twoFactorRemember": "1"})).ok().text("TwoFactorToken")

	u.saveYubiKeys(obj{"key1": first.id}).ok()
	u.logInWithOTP(second.touch()).refused("not registered")
	u.grant(secondFactor("5", remembered)).is(http.StatusBadRequest).object("TwoFactorProviders2.3")
	u.logInWithOTP(first.touch()).ok()
}

func TestYubicosReplyMustBeSignedAndFresh(t *testing.T) {
	service := startYubico(t)
	s := start(t, service.settings()...)
	u := s.signUp("alice")
	key := u.addYubiKey(service)
	set := func(name, value string) func(map[string]string) {
		return func(reply map[string]string) { reply[name] = value }
	}

	used := key.touch()
	u.logInWithOTP(used).ok()
	service.spoil(nil, set("status", "OK"))
	u.logInWithOTP(used).is(http.StatusServiceUnavailable)
	service.spoil(nil, func(reply map[string]string) { delete(reply, "h") })
	u.logInWithOTP(key.touch()).is(http.StatusServiceUnavailable)
	for name, value := range map[string]string{"nonce": "0123456789abcdef", "otp": used, "status": "BACKEND_ERROR"} {
		service.spoil(set(name, value), nil)
		u.logInWithOTP(key.touch()).is(http.StatusServiceUnavailable)
	}

	service.Close()
	unspent := key.touch()
	u.logInWithOTP(unspent).is(http.StatusServiceUnavailable)
	assert.Contains(t, s.Logs(), "FIDOVAULT_YUBICO_SECRET_KEY")
	assert.NotContains(t, s.Logs(), unspent)
}

func TestYubicoSettingsAreChecked(t *testing.T) {
	id, secret := "FIDOVAULT_YUBICO_CLIENT_ID=87", "FIDOVAULT_YUBICO_SECRET_KEY="+yubicoSecret
	for problem, environ := range map[string][]string{
		"set both or neither":   {id},
		"not a key from Yubico": {id, "FIDOVAULT_YUBICO_SECRET_KEY=hunter2"},
		"not a whole number":    {"FIDOVAULT_YUBICO_CLIENT_ID=" + yubicoSecret[:8], secret},
		"not a URL":             {id, secret, "FIDOVAULT_YUBICO_URL=yubikey.example.com"},
	} {
		_, err := config.Load(nil, environ)
		assert.ErrorContains(t, err, problem)
	}
	_, err := config.Load(nil, []string{id, strings.TrimSuffix(secret, "=") + "\n"})
	assert.NoError(t, err)
}
