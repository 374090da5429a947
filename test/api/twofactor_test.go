package api_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestARememberedDeviceSkipsTheKey(t *testing.T) {
	s := start(t)
	ada, key := s.signUpWithKey("ada")
	bob, _ := s.signUpWithKey("bob")
	remembered := ada.remember(key)

	// The token cannot buy a new one, or it would last for ever.
	ada.grant(with(remembered, obj{"twoFactorRemember": "1"})).ok().has(obj{"TwoFactorToken": nil})
	ada.grant(with(remembered, obj{"password": "wrong"})).refused("incorrect")
	ada.elsewhere().grant(remembered).asksForKey()
	bob.grant(with(remembered, obj{"deviceIdentifier": ada.device})).asksForKey()

	s.Advance(29 * day)
	ada.grant(remembered).ok()
	s.Advance(day + time.Minute)
	ada.grant(remembered).asksForKey()
}

func TestOnlyOneMeansRemember(t *testing.T) {
	ada, key := start(t).signUpWithKey("ada")
	for _, value := range []string{"0 ", "0", "", "false"} {
		ada.grant(with(secondFactor("7", string(ada.assertion(key))), obj{"twoFactorRemember": value})).ok().
			has(obj{"TwoFactorToken": nil})
	}
}

func TestADeviceIsNotRememberedBeforeThereIsASecondFactor(t *testing.T) {
	start(t).signUp("ada").grant(obj{"twoFactorRemember": "1"}).ok().has(obj{"TwoFactorToken": nil})
}

func TestRemovingAKeyOrADeviceEndsRemembering(t *testing.T) {
	ada, key := start(t).signUpWithKey("ada")
	spare := ada.addKey(new(securityKey))
	remembered := ada.remember(key)
	ada.delete(twoFactor+"/fido2", ada.proof(obj{"id": ada.keys().at("fido2Keys.0.id")})).ok()
	ada.grant(remembered).asksForKey()

	remembered = ada.remember(spare)
	ada.delete("/api/devices/"+ada.get("/api/devices").text("data.0.id"), nil).ok()
	ada.grant(remembered).asksForKey()
}

func TestTheRecoveryCodeWorksOnceAndTurnsKeysOff(t *testing.T) {
	s := start(t, withMail)
	ada := s.signUp("ada")
	ada.post(twoFactor+"/get-recover", ada.proof(nil)).ok().has(obj{"code": nil})
	ada.addKey(new(securityKey))
	bob, _ := s.signUpWithKey("bob")
	code := ada.recoveryCode()

	ada.grant(secondFactor("8", bob.recoveryCode())).refused("recovery code")
	ada.grant(with(secondFactor("8", code), obj{"password": "wrong"})).refused("incorrect")
	ada.challenge()

	asPrinted := strings.ToLower(" " + code[:4] + " " + code[4:8] + "-" + code[8:] + "\n")
	ada.grant(secondFactor("8", asPrinted)).ok()
	s.Mailbox.Take(t, ada.email, "recovery code")
	ada.logIn().keys().has(obj{"enabled": false, "fido2Keys": []any{}})

	ada.addKey(new(securityKey))
	ada.grant(secondFactor("8", code)).refused("recovery code")
	assert.NotEqual(t, code, ada.recoveryCode())
}

func TestTheRecoveryRouteOfOlderClients(t *testing.T) {
	s := start(t)
	ada, _ := s.signUpWithKey("ada")
	body := ada.proof(obj{"email": ada.email, "recoveryCode": ada.recoveryCode()})
	s.post(twoFactor+"/recover", with(body, obj{"masterPasswordHash": "wrong"})).refused("")
	s.post(twoFactor+"/recover", with(body, obj{"recoveryCode": ""})).refused("")
	assert.Equal(t, oneWinnerOf(6), race(6, func(int) reply { return s.post(twoFactor+"/recover", body) }))
	ada.grant(nil).ok()
}

func TestNoOtherAnswerPassesForAKey(t *testing.T) {
	ada, _ := start(t).signUpWithKey("ada")
	for _, provider := range []string{"", "0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "-1", "07", "WebAuthn"} {
		for _, token := range []string{"", " ", "123456", "null", "{}", `""`, `{"response":{}}`} {
			ada.grant(secondFactor(provider, token)).is(http.StatusBadRequest).has(obj{"access_token": nil})
		}
	}
	ada.grant(obj{"authRequest": ada.id}).is(http.StatusBadRequest)
}

func TestADamagedKeyNeverFailsOpen(t *testing.T) {
	t.Parallel()
	for name, damage := range map[string]string{
		"unreadable public key":  `UPDATE "Fido2Key" SET "PublicKey" = 'AAAA'`,
		"undecodable public key": `UPDATE "Fido2Key" SET "PublicKey" = '!'`,
		"unreadable challenge":   `UPDATE "Fido2Challenge" SET "Options" = '{}'`,
		"no table of challenges": `DROP TABLE "Fido2Challenge"`,
		"no table of keys":       `DROP TABLE "Fido2Key"`,
	} {
		t.Run(name, func(t *testing.T) {
			s := start(t)
			ada, key := s.signUpWithKey("ada")
			assertion := ada.assertion(key)
			require.NoError(t, s.exec(`DROP VIEW IF EXISTS "Fido2KeyView"`)) // SQL Server's schema has views
			require.NoError(t, s.exec(`DROP VIEW IF EXISTS "Fido2ChallengeView"`))
			require.NoError(t, s.exec(damage))
			assert.NotEqual(t, http.StatusOK, ada.answer(assertion).status)
			assert.NotEqual(t, http.StatusOK, ada.grant(nil).status)
		})
	}
}

func TestAChangeOfDomainNeverFailsOpen(t *testing.T) {
	s := start(t, "URL=https://old.example.com", "SIGNUPS=open")
	ada, key := s.signUpWithKey("ada")
	code := ada.recoveryCode()

	ada.server = s.restart("URL=https://new.example.com")
	forOldDomain := with(ada.challenge(), obj{"rpId": "old.example.com"})
	ada.answer(s.sign(key, ada.server.page(), forOldDomain).JSON()).refused("")
	ada.grant(secondFactor("8", code)).ok()
}

func TestProviderListAndDisable(t *testing.T) {
	ada, _ := start(t).signUpWithKey("ada")
	ada.profile().has(obj{"twoFactorEnabled": true})
	ada.get(twoFactor).ok().has(obj{"data.0.type": 7, "data.0.enabled": true})

	ada.put(twoFactor+"/disable", ada.proof(nil)).refused("type")
	ada.put(twoFactor+"/disable", ada.proof(obj{"type": 7})).ok().has(obj{"enabled": false, "type": 7})
	ada.profile().has(obj{"twoFactorEnabled": false})
	ada.get(twoFactor).has(obj{"data": []any{}})
	ada.grant(nil).ok()
}
