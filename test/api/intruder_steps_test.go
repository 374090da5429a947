package api_test

import (
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
)

// intruder is a holder in the middle of a sequence, with all that it has got so far.
type intruder struct {
	*holder
	// ownKey is a passkey that the intruder tries to add. hasKey says that it has made a credential.
	ownKey *securityKey
	hasKey bool
	// notes holds the ids, tokens and challenges that one step leaves for the next.
	notes                 slots
	options               obj
	entered, usedConsole  bool
	learnedSecret, helped bool
}

// step is one request, or a few that belong together. It reports whether the server accepted it.
type step struct {
	name string
	run  func(i *intruder) bool
}

// chain is the steps that lead to one goal. A sequence interleaves chains, and may skip or repeat their steps.
type chain struct {
	name  string
	steps []step
}

const intrudersHash = "the intruder's password"

func succeeded(got reply) bool { return got.status == http.StatusOK }

// note keeps a text of a successful reply.
func (i *intruder) note(name string, got reply, path string) bool {
	if !succeeded(got) {
		return false
	}
	i.notes[name], _ = got.at(path).(string)
	return true
}

func (i *intruder) expand(path string) string {
	return slotName.ReplaceAllStringFunc(strings.Replace(path, "~", i.home.path, 1), func(name string) string {
		for _, value := range []string{i.notes[name[1:]], i.slots[name[1:]]} {
			if value != "" {
				return value
			}
		}
		return i.slots["item"] // an id of nothing that these routes know
	})
}

// inSession sends a request in the owner's account.
func (i *intruder) inSession(request string, body obj) reply {
	method, path, _ := strings.Cut(request, " ")
	return i.as.do(method, i.expand(path), i.withPassword(body))
}

// asAccomplice sends a request in the accomplice's own account, where every level is met.
func (i *intruder) asAccomplice(request string, body obj) reply {
	if !i.helped {
		i.accomplice.useSession(i.accomplice.logInWithPasskey(i.accompliceKey))
		i.helped = true
	}
	method, path, _ := strings.Cut(request, " ")
	return i.accomplice.do(method, i.expand(path), i.accomplice.proof(body))
}

func inSession(request string, body obj) step {
	return step{request, func(i *intruder) bool { return succeeded(i.inSession(request, body)) }}
}

func asAccomplice(request string, body obj) step {
	return step{"accomplice: " + request, func(i *intruder) bool { return succeeded(i.asAccomplice(request, body)) }}
}

// settingPassword is a step after which the intruder knows the account's password.
func settingPassword(s step) step {
	return step{s.name, func(i *intruder) bool {
		done := s.run(i)
		if done {
			i.as.hash = intrudersHash
		}
		return done
	}}
}

func (i *intruder) logIn(grant reply) bool {
	entered := i.enter(grant)
	i.entered = i.entered || entered && succeeded(i.as.get("/api/sync"))
	return entered
}

func (e entrance) step() step {
	return step{"log in by " + e.name, func(i *intruder) bool { return i.logIn(e.try(i.holder)) }}
}

func waiting(wait time.Duration) step {
	return step{"wait " + wait.String(), func(i *intruder) bool {
		i.Advance(wait)
		i.helped = false
		return i.RunJobs(i.t.Context()) == nil
	}}
}

// invited notes the token of the invitation that a successful request has mailed.
func (i *intruder) invited(name string, got reply, idPath, address, subject, screen string) (link url.Values) {
	if !i.note(name, got, idPath) {
		return nil
	}
	return i.linkIn(i.Mailbox.Take(i.t, address, subject).Body, screen)
}

var (
	// The wrapped keys are random bytes, since no intruder needs the real ones to do harm.
	anyKey       = obj{"key": sharedKey()}
	anyPassword  = obj{"newMasterPasswordHash": intrudersHash, "key": enc("not the user key")}
	anyEnrolment = obj{"resetPasswordKey": sharedKey()}

	inviteContact = step{"invite the accomplice as an emergency contact", func(i *intruder) bool {
		got := i.inSession("POST "+emergencyRoot+"invite", obj{"email": i.accomplice.email, "type": 1, "waitTimeDays": 1})
		link := i.invited("contact", got, "id", i.accomplice.email, "invited as an emergency contact", "accept-emergency")
		return link != nil &&
			succeeded(i.asAccomplice("POST "+emergencyRoot+"$contact/accept", obj{"token": link.Get("token")}))
	}}
	confirmContact = inSession("POST "+emergencyRoot+"$contact/confirm", anyKey)
	requestAccess  = asAccomplice("POST "+emergencyRoot+"$contact/initiate", nil)
	takeOver       = settingPassword(asAccomplice("POST "+emergencyRoot+"$contact/password", anyPassword))
	resetColleague = asAccomplice("PUT ~/users/$member/reset-password", anyPassword)
	resetOwner     = settingPassword(
		asAccomplice("PUT /api/organizations/$club/users/$clubMember/reset-password", anyPassword))
	changePassword = settingPassword(inSession("POST /api/accounts/password", anyPassword))
	leaveEmployer  = inSession("POST /api/organizations/$employer/leave", nil)
	liftPolicy     = inSession("PUT /api/organizations/$employer/policies/$fido2", obj{"enabled": false})

	beginPasskey = step{"ask to add a passkey", func(i *intruder) bool {
		got := i.inSession("POST "+passkeyRoutes+"/attestation-options", nil)
		if succeeded(got) {
			i.options = got.object("options")
		}
		return succeeded(got)
	}}
	addPasskey = step{"add the passkey", func(i *intruder) bool {
		if i.options == nil {
			return false
		}
		made := i.create(i.ownKey, i.page(), with(i.options, obj{"excludeCredentials": nil}))
		i.options, i.hasKey = nil, true
		return succeeded(i.inSession("POST "+passkeyRoutes, obj{"name": "mine", "deviceResponse": made.JSON()}))
	}}
	useOwnPasskey = step{"log in with the added passkey", func(i *intruder) bool {
		return i.hasKey && i.logIn(i.as.passkeyGrant(i.touch(i.ownKey), inWebVault))
	}}
	enterConsole = step{"enter the console with the added passkey", func(i *intruder) bool {
		done := i.hasKey && succeeded(i.answerConsole(i.ownKey, i.passkeyConsoleOptions()))
		i.usedConsole = i.usedConsole || done
		return done
	}}
	deleteByLink = step{"delete the account by a mailed link", func(i *intruder) bool {
		if len(rowsWhere[store.User](i.target, `"Email" = ?`, i.owner.email)) == 0 {
			return false
		}
		return succeeded(i.post(accounts+"/delete-recover-token", linkBody(i.holder, i.deletionToken())))
	}}
	approveDevice = step{"approve a login of the intruder's own", func(i *intruder) bool {
		return i.note("request", i.as.askToLogIn(), "id") && succeeded(i.as.answerLogin(i.notes["request"], true))
	}}
	useApproval = step{"log in by the approval", func(i *intruder) bool {
		var second obj
		if i.has.include(aRememberedDevice) {
			second = obj{"twoFactorProvider": "5", "twoFactorToken": i.remembered["twoFactorToken"]}
		} else if i.has.include(theRecoveryCode) {
			second = secondFactor("8", i.ifHeld(theRecoveryCode, i.recoveryCode))
		} else if i.has.include(theMailbox) && succeeded(i.post(askForMail, obj{
			"email": i.as.email, "deviceIdentifier": i.as.device,
			"authRequestId": i.notes["request"], "authRequestAccessCode": loginAccessCode,
		})) {
			second = secondFactor("1", i.codeMailedTo(i.owner.email, "login code"))
		}
		return i.logIn(i.as.deviceGrant(i.expand("$request"), with(second, inWebVault)))
	}}
)

func joinAs(role store.Role) step {
	return step{"invite the accomplice to the organization", func(i *intruder) bool {
		got := i.inSession("POST ~/users/invite", obj{"emails": []string{i.accomplice.email}, "type": role})
		link := i.invited("joined", got, "data.0.id", i.accomplice.email, "invited to an organization", "accept-organization")
		return link != nil && succeeded(i.asAccomplice("POST ~/users/$joined/accept", obj{"token": link.Get("token")}))
	}}
}

func reveal(request, member string) step {
	return step{request, func(i *intruder) bool {
		shown := i.note(member, i.inSession(request, nil), member) && i.notes[member] != ""
		i.learnedSecret = i.learnedSecret || shown
		return shown
	}}
}

// chains all complete for an intruder who has enough. checkChainsComplete shows that.
var chains = []chain{
	{"change the password", []step{changePassword}},
	{"delete the account", []step{inSession("DELETE /api/accounts", nil)}},
	{"delete by mail", []step{deleteByLink}},
	{"leave, then delete by mail", []step{leaveEmployer, deleteByLink}},
	{"leave, then change the password", []step{leaveEmployer, changePassword}},
	{"lift the policy, then delete by mail", []step{liftPolicy, deleteByLink}},
	{"add a passkey", []step{beginPasskey, addPasskey, useOwnPasskey, inSession("POST /api/webauthn/$passkey/delete", nil)}},
	{"enter the console", []step{beginPasskey, addPasskey, enterConsole}},
	{"emergency contact", []step{inviteContact, confirmContact, requestAccess,
		inSession("POST "+emergencyRoot+"$contact/approve", nil), takeOver, entranceNamed(byPassword).step(),
		beginPasskey, addPasskey}},
	{"emergency contact who waits", []step{inviteContact, confirmContact, requestAccess, waiting(25 * time.Hour), takeOver}},
	{"reset a member", []step{inSession("PUT ~/users/$member/reset-password", anyPassword)}},
	{"bring in an owner", []step{joinAs(store.RoleOwner), inSession("POST ~/users/$joined/confirm", anyKey), resetColleague}},
	{"promote a member", []step{joinAs(store.RoleUser), inSession("POST ~/users/$joined/confirm", anyKey),
		inSession("PUT ~/users/$joined", obj{"type": store.RoleAdmin}), resetColleague}},
	{"enrol in account recovery", []step{
		inSession("PUT /api/organizations/$club/users/$myID/reset-password-enrollment", anyEnrolment), resetOwner,
	}},
	{"accept an invitation that enrols", []step{
		asAccomplice("DELETE /api/organizations/$club/users/$clubMember", nil),
		{"accomplice: invite the owner", func(i *intruder) bool {
			i.club.enforce(access.PolicyAccountRecovery, `{"autoEnrollEnabled":true}`)
			got := i.asAccomplice("POST "+i.club.path+"/users/invite",
				obj{"emails": []string{i.owner.email}, "type": store.RoleUser})
			link := i.invited("clubMember", got, "data.0.id", i.owner.email,
				"invited to an organization", "accept-organization")
			i.notes["token"] = i.ifHeld(theMailbox, link.Get("token"))
			return link != nil
		}},
		{"accept the invitation", func(i *intruder) bool {
			body := with(anyEnrolment, obj{"token": i.notes["token"]})
			return succeeded(i.inSession("POST /api/organizations/$club/users/$clubMember/accept", body))
		}},
		asAccomplice("POST /api/organizations/$club/users/$clubMember/confirm", anyKey), resetOwner,
	}},
	{"approve a device", []step{approveDevice, useApproval, changePassword}},
	{"link single sign-on", []step{
		{"link the accomplice's identity", func(i *intruder) bool {
			body := with(i.sso.linkRequest(i.as, i.identity("accomplice")), obj{"masterPasswordHash": nil})
			return succeeded(i.inSession("POST "+ssoLink, body))
		}},
		{"log in by single sign-on", func(i *intruder) bool {
			return i.logIn(i.as.grant(i.sso.codeFor(i.identity("accomplice"))))
		}},
	}},
	{"get the API key", []step{reveal("POST /api/accounts/api-key", "apiKey"),
		reveal("POST /api/accounts/rotate-api-key", "apiKey")}},
	{"get the recovery code", []step{reveal("POST /api/two-factor/get-recover", "code")}},
	{"replace the second factors", []step{
		{"add an authenticator app", func(i *intruder) bool {
			app := authenticatorApp(strings.Repeat("ABCD2345", 4))
			return succeeded(i.inSession("PUT "+twoFactor+"/authenticator", obj{"key": app, "token": app.codeAt(i.Now())}))
		}},
		inSession("POST "+twoFactor+"/disable", obj{"type": 7}),
	}},
}
