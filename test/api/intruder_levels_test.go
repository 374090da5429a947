package api_test

import (
	"net/http"
	"strings"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
)

// demand is what some routes must ask of a session. It restates "Sessions and levels" in docs/reference/security.md,
// and is not read from the routes.
type demand struct {
	level string
	// recent accepts the proof of a login a moment ago. The others want it in the request.
	recent bool
	// onlyReads changes nothing and shows no secret, so the password is enough even in an API key's session.
	onlyReads bool
	// ifBound applies only while an organization's FIDO2 policy binds the account. Otherwise a session is enough.
	ifBound bool
	// requests are written as in the access matrix, whose body they get unless they have one here.
	requests []string
	body     string
	// prepare brings the account into the state that the request needs, and returns more of the body.
	prepare func(g *target) obj
	// excuse tells why the handler refuses even the owner, or returns "".
	excuse func(p protection) string
}

func needProof(requests ...string) demand { return demand{level: "proof", requests: requests} }
func needKey(requests ...string) demand   { return demand{level: "key", requests: requests} }

func (d demand) orRecent() demand                          { d.recent = true; return d }
func (d demand) toRead() demand                            { d.onlyReads = true; return d }
func (d demand) onlyIfBound() demand                       { d.ifBound = true; return d }
func (d demand) sending(body string) demand                { d.body = body; return d }
func (d demand) after(prepare func(g *target) obj) demand  { d.prepare = prepare; return d }
func (d demand) unless(e func(p protection) string) demand { d.excuse = e; return d }

func always(reason string) func(protection) string { return func(protection) string { return reason } }

func withoutSecurityKey(p protection) string {
	if p.noFactor {
		return "the account has no security key"
	}
	return ""
}

func onlyKeysAllowed(p protection) string {
	if p.require == "fido2" {
		return "the policy allows no other factor"
	}
	return ""
}

func lastKeyNeeded(p protection) string {
	if p.require == "fido2" || p.byOrganization {
		return "the policy may need the keys"
	}
	return ""
}

func altering(statements ...string) func(g *target) obj {
	return func(g *target) obj {
		for _, statement := range statements {
			if err := g.exec(g.fill(statement)); err != nil {
				g.t.Fatal(err)
			}
		}
		return nil
	}
}

var sensitiveRoutes = []demand{
	// Setting a password, or overwriting a wrapped key
	needProof("POST /api/accounts/password", "POST /api/accounts/kdf", "POST /api/accounts/email-token",
		"POST /api/accounts/security-stamp"),
	needProof("POST /api/accounts/email").after(func(g *target) obj {
		return obj{"newEmail": "moved@example.com", "token": g.owner.emailCode("moved@example.com"),
			"kdf": nil, "kdfIterations": nil}
	}),
	needProof("POST " + rotationPath).after(prepareOwnRotation),
	needProof("POST /api/accounts/keys").orRecent().after(func(*target) obj {
		return obj{"publicKey": keyPair().PublicKey, "encryptedPrivateKey": keyPair().EncryptedPrivateKey}
	}),
	needProof("PUT /api/accounts/update-temp-password").orRecent().sending(newPassword).
		after(altering(`UPDATE "User" SET "ForcePasswordReset" = '1' WHERE "Id" = '$myID'`)),
	needProof("POST /api/accounts/set-password").orRecent().unless(always("the account has a password")),

	// Erasing a vault, an account or an organization
	needProof("POST /api/ciphers/purge", "POST /api/ciphers/purge?organizationId=$org", "DELETE /api/accounts",
		"POST /api/accounts/delete", "DELETE ~", "POST ~/delete"),

	// Letting another person into the account
	needProof("POST /api/accounts/sso").after(func(g *target) obj { return g.sso.linkRequest(g.owner, obj{"sub": "owner"}) }),
	needProof("DELETE /api/accounts/sso").after(func(g *target) obj {
		g.owner.post(ssoLink, g.sso.linkRequest(g.owner, obj{"sub": "owner"})).ok()
		return nil
	}),
	needProof("POST /api/emergency-access/invite", "POST /api/emergency-access/$contactAccepted/confirm",
		"PUT|POST /api/emergency-access/$contactConfirmed", "POST /api/emergency-access/$contactWaiting/approve").orRecent(),
	needProof("PUT /api/organizations/$club/users/$myID/reset-password-enrollment"),
	needProof("POST /api/organizations/$club/users/$clubInvitation/accept").orRecent().after(prepareInvitation),

	// Setting another person's password, or giving someone the power to
	needProof("POST /api/emergency-access/$contactTakingOver/takeover",
		"POST /api/emergency-access/$contactTakingOver/password",
		"GET ~/users/$member/reset-password-details", "POST ~/users/account-recovery-details",
		"PUT ~/users/$member/reset-password", "PUT ~/users/$member/recover-account").orRecent(),
	needProof("POST ~/users/invite", "PUT|POST ~/users/$member").orRecent().
		sending(`{"type":1,"emails":["new@example.com"]}`),
	needProof("POST ~/users/$invitation/reinvite", "POST ~/users/reinvite").orRecent().sending(`{"ids":["$invitation"]}`),
	needProof("POST ~/users/$invitation/invitation-link").orRecent().unless(always("the server mails its links")),
	needProof("POST ~/users/$acceptedOwner/confirm", "POST ~/users/confirm").orRecent().
		sending(`{"key":"$rsa","keys":[{"id":"$acceptedOwner","key":"$rsa"}]}`),
	needProof("PUT ~/users/$revokedOwner/restore", "PUT ~/users/$revokedOwner/restore/vnext",
		"PUT ~/users/restore").orRecent().
		sending(`{"ids":["$revokedOwner"]}`),
	needProof("PUT ~/policies/$recovery", "PUT ~/policies/$recovery/vnext").orRecent().after(func(g *target) obj {
		g.home.enforce(access.PolicySingleOrganization, "")
		return nil
	}),
	needProof("POST ~/keys").orRecent(),
	needProof("PUT|POST ~").orRecent().after(func(g *target) obj {
		g.home.set(store.Columns{"PublicKey": "", "PrivateKey": ""})
		return obj{"keys": keyPair()}
	}),

	// Freeing the account from an organization's FIDO2 policy
	needKey("POST /api/organizations/$employer/leave", "PUT /api/organizations/$employer/policies/$fido2",
		"PUT /api/organizations/$employer/policies/$fido2/vnext").orRecent().sending(`{"enabled":false}`).onlyIfBound(),

	// Checking the password, and listing keys
	needProof("POST /api/accounts/verify-password", "POST /api/two-factor/get-fido2",
		"POST /api/two-factor/get-webauthn").toRead(),

	// Showing the API key or the recovery code
	needKey("POST /api/accounts/api-key", "POST /api/accounts/rotate-api-key", "POST /api/two-factor/get-recover",
		"POST /api/two-factor/rotate-recover"),

	// Changing keys
	needKey("POST /api/two-factor/get-fido2-regist-challenge", "POST /api/two-factor/get-webauthn-challenge",
		"POST /api/webauthn/attestation-options", "POST /api/webauthn/assertion-options", "PUT /api/webauthn/$passkey",
		"POST /api/webauthn/$passkey/delete"),
	needKey("PUT|DELETE /api/two-factor/fido2", "DELETE /api/two-factor/webauthn").unless(withoutSecurityKey),
	needKey("DELETE /api/two-factor/webauthn/all", "PUT|POST /api/two-factor/disable").unless(lastKeyNeeded),
	needKey("POST /api/two-factor/fido2-regist").after(func(g *target) obj {
		made := g.create(newPasskey(), g.page(), g.owner.creationOptions())
		return obj{"name": "new", "authenticatorAttestationRaw": made.JSON()}
	}),
	needKey("PUT|POST /api/two-factor/webauthn").after(func(g *target) obj {
		options := g.owner.post(twoFactor+"/get-webauthn-challenge", g.owner.proof(nil)).ok().object("")
		return obj{"id": 5, "name": "new", "deviceResponse": g.create(newPasskey(), g.page(), options).BitwardenJSON()}
	}),
	needKey("POST /api/webauthn").orRecent().after(func(g *target) obj { return g.owner.passkeyRegistration(newPasskey()) }),
	needKey("PUT /api/webauthn").orRecent().
		sending(`{"encryptedPrivateKey":"$enc","encryptedPublicKey":"$enc","encryptedUserKey":"$rsa"}`).
		after(func(g *target) obj {
			return g.signPasskey(g.passkey, g.page(), g.owner.post(passkeyRoutes+"/assertion-options", g.owner.proof(nil))).body()
		}),

	// Changing other second factors. Setting one up starts by showing its secret.
	needKey("PUT|POST /api/accounts/verify-devices",
		"POST /api/two-factor/get-authenticator", "POST /api/two-factor/get-email",
		"POST /api/two-factor/get-duo", "POST /api/two-factor/get-yubikey", "DELETE /api/two-factor/authenticator",
		"DELETE /api/two-factor/email", "DELETE /api/two-factor/duo", "DELETE /api/two-factor/yubikey"),
	needKey("POST /api/two-factor/send-email").sending(`{"email":"unused@example.com"}`).unless(onlyKeysAllowed),
	needKey("PUT|POST /api/two-factor/authenticator").unless(onlyKeysAllowed).after(func(g *target) obj {
		app := authenticatorApp(strings.Repeat("ABCD2345", 4))
		return obj{"key": app, "token": app.codeAt(g.nextStep())}
	}),
	needKey("PUT|POST /api/two-factor/email").unless(onlyKeysAllowed).after(func(g *target) obj {
		if g.owner.post(twoFactor+"/send-email", g.owner.proof(obj{"email": codeMailbox})).status != http.StatusOK {
			return nil
		}
		return obj{"email": codeMailbox, "token": g.codeMailedTo(codeMailbox, "code to set up")}
	}),
	needKey("PUT|POST /api/two-factor/duo", "PUT|POST /api/two-factor/yubikey").
		unless(always("the server has no such provider")),
}

// prepareOwnRotation first removes what a rotation would also have to carry.
func prepareOwnRotation(g *target) obj {
	altering(`DELETE FROM "Attachment"`, `DELETE FROM "Send"`, `DELETE FROM "EmergencyAccess"`,
		`UPDATE "Membership" SET "RecoveryKey" = ''`)(g)
	r := g.owner.prepareRotation()
	var personal []obj
	for _, item := range r.items {
		if item["id"] == g.slots["personalItem"] {
			personal = append(personal, item)
		}
	}
	return obj{"accountKeys": r.pair, "accountData": obj{"ciphers": personal, "folders": r.folders},
		"accountUnlockData": obj{"masterPasswordUnlockData": r.password}}
}

// prepareInvitation has the club invite the owner anew, and enrol whoever accepts.
func prepareInvitation(g *target) obj {
	altering(`DELETE FROM "Membership" WHERE "Id" = '$clubMember'`)(g)
	g.club.enforce(access.PolicyAccountRecovery, `{"autoEnrollEnabled":true}`)
	g.club.owner.user = g.accomplice.useSession(g.accomplice.logInWithPasskey(g.accompliceKey))
	g.slots["clubInvitation"] = g.club.invite(g.owner.email, nil)
	return obj{"token": g.club.mailedLink(g.owner.email).Get("token"), "resetPasswordKey": sharedKey()}
}

// mayEnrol reports whether a session that may only enrol can have a use for a route.
func mayEnrol(path string) bool {
	return strings.HasPrefix(path, twoFactor) || strings.HasPrefix(path, passkeyRoutes) || path == accounts+"/profile" ||
		path == accounts+"/verify-password" || path == setPassword
}
