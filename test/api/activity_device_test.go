package api_test

import (
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func (u *user) verifyDevices(on bool) reply {
	return u.put(accounts+"/verify-devices", u.proof(obj{"verifyDevices": on}))
}

func (s *server) signUpVerifyingDevices(name string) *user {
	s.t.Helper()
	u := s.signUp(name)
	s.post(accounts+"/verify-email-token", u.mailedLink("/verify-email", "verify-email")).ok()
	u.verifyDevices(true).ok()
	s.Mailbox.Take(s.t, u.email, "turned on")
	return u
}

func (u *user) mailedDeviceCode() obj {
	u.t.Helper()
	return obj{"newDeviceOtp": regexp.MustCompile(`(?m)^\d{6}$`).
		FindString(u.server.Mailbox.Take(u.t, u.email, "code for a new device").Body)}
}

// askedForDeviceCode requires the words that official clients look for, and returns the mailed code.
func (u *user) askedForDeviceCode() obj {
	u.t.Helper()
	u.grant(nil).refused("").has(obj{"ErrorModel.Message": "new device verification required"})
	return u.mailedDeviceCode()
}

func TestANewDeviceGivesAMailedCodeOnce(t *testing.T) {
	s := start(t, withMail)
	ada, bob := s.signUpVerifyingDevices("ada"), s.signUpVerifyingDevices("bob")
	ada.logIn().profile().has(obj{"verifyDevices": true})

	phone := ada.elsewhere()
	code := phone.askedForDeviceCode()
	phone.grant(obj{"newDeviceOtp": "12345"}).refused("invalid new device otp")
	phone.grant(with(code, obj{"password": bob.hash})).refused("incorrect")
	bob.elsewhere().grant(code).refused("invalid new device otp")
	phone.grant(code).ok()
	phone.grant(nil).ok()
	ada.elsewhere().grant(code).refused("invalid new device otp")

	// Bob's device is no device of Ada's.
	ada.grant(obj{"deviceIdentifier": bob.device}).refused("new device verification required")
	ada.verifyDevices(false).ok()
	ada.elsewhere().grant(nil).ok()
}

func TestADeviceCodeExpiresAndCanBeSentAgain(t *testing.T) {
	s := start(t, withMail)
	phone := s.signUpVerifyingDevices("ada").elsewhere()
	expired := phone.askedForDeviceCode()
	s.Advance(16 * time.Minute)
	phone.grant(expired).refused("invalid new device otp")

	const resend = accounts + "/resend-new-device-otp"
	wrong := s.post(resend, obj{"email": phone.email, "masterPasswordHash": "wrong"})
	assert.Equal(t, wrong.body, s.post(resend, obj{"email": "nobody@example.com", "masterPasswordHash": "wrong"}).body)
	s.post(resend, phone.proof(obj{"email": phone.email})).ok()
	phone.grant(obj{"newDeviceOtp": " " + phone.mailedDeviceCode()["newDeviceOtp"].(string) + "\n"}).ok()
	s.Mailbox.Take(t, phone.email, "new device logged in")
	assert.Empty(t, s.Mailbox.All())
}

func TestADeviceCodeCannotBeGuessed(t *testing.T) {
	s := start(t, withMail, "RATE_LIMIT_ENABLED=true")
	phone := s.signUpVerifyingDevices("ada").elsewhere()
	phone.askedForDeviceCode()
	assert.LessOrEqual(t, triesUntilLimited(t, func(int) reply { return phone.grant(obj{"newDeviceOtp": "12345"}) }), 10)
}

func TestStrongerLoginsNeedNoDeviceCode(t *testing.T) {
	s := start(t, withMail)
	ada, passkey := s.signUpVerifyingDevices("ada"), newPasskey()
	ada.addPasskey(passkey)
	ada.elsewhere().logInWithPasskey(passkey).ok()
	ada.elsewhere().apiKeyGrant(ada.post(accounts+"/api-key", ada.proof(nil)).text("apiKey")).ok()
	ada.elsewhere().askedForDeviceCode()
	ada.elsewhere().logInWith(ada.addKey(new(securityKey))).ok()
}

func TestVerifyingDevicesNeedsMailThatIsKnownToArrive(t *testing.T) {
	s := start(t, withMail)
	ada := s.signUp("ada")
	ada.verifyDevices(true).refused("verified email address")
	ada.profile().has(obj{"verifyDevices": false})

	bob := s.signUpVerifyingDevices("bob")
	bob.put(accounts+"/verify-devices", obj{"verifyDevices": false}).refused("password")
	bob = bob.at(s.restart())
	bob.elsewhere().grant(nil).refused("mail")
	bob.logIn().verifyDevices(false).ok()
	bob.verifyDevices(true).refused("sends mail")
}
