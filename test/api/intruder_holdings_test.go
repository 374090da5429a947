package api_test

import (
	"encoding/json"
	"net/http"
	"slices"
	"strings"
)

// holdings is a set of the owner's things that someone else has.
type holdings uint

const (
	thePassword holdings = 1 << iota
	anOldSession
	// aFreshSession was stolen within FIDOVAULT_PROOF_TTL of its login.
	aFreshSession
	theAPIKey
	theRecoveryCode
	theMailbox
	aRememberedDevice
	// outOfReach stands for what no intruder in these tests has, such as the owner's security key.
	outOfReach
)

// holdingNames are the words of the threat model.
var holdingNames = []string{
	"master password", "old session", "fresh session", "API key", "recovery code", "mailbox", "remembered device",
}

func (h holdings) include(needed holdings) bool { return h&needed == needed }

func (h holdings) String() string {
	var names []string
	for i, name := range holdingNames {
		if h.include(1 << i) {
			names = append(names, name)
		}
	}
	return "[" + strings.Join(names, " and ") + "]"
}

// singlesAndPairs also holds the empty set.
func singlesAndPairs() []holdings {
	all := []holdings{0}
	for first := thePassword; first < outOfReach; first <<= 1 {
		for second := first; second < outOfReach; second <<= 1 {
			all = append(all, first|second)
		}
	}
	return all
}

// distinctFor returns one holder for each different request that the holders can make with some secrets.
func distinctFor(used holdings) []holdings {
	all := singlesAndPairs()
	for i := range all {
		all[i] &= used | thePassword
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// holder is an intruder. It makes up whatever it does not hold.
type holder struct {
	*target
	has holdings
	// as is the owner's account as the holder knows it, with the holder's session. Its hash is empty if it is not known.
	as *user
}

func (g *target) holderOf(has holdings) *holder {
	h := &holder{g, has, g.owner.elsewhere()}
	if !has.include(thePassword) {
		h.as.hash = ""
	}
	return h
}

func (h *holder) ifHeld(needed holdings, secret string) string {
	if !h.has.include(needed) || secret == "" {
		return "MADEUP"
	}
	return secret
}

// guess is the password for a request that cannot be sent without one.
func (h *holder) guess() string {
	if h.as.hash == "" {
		return "a guess"
	}
	return h.as.hash
}

// login is the body of the public routes that take the password.
func (h *holder) login() obj { return obj{"email": h.as.email, "masterPasswordHash": h.guess()} }

// withPassword adds the password to a body, if the holder knows it.
func (h *holder) withPassword(body obj) obj {
	if h.as.hash == "" {
		return body
	}
	return h.as.proof(body)
}

// grant logs in as the web vault, which is the only client that may enrol.
func (h *holder) grant(fields ...obj) reply {
	return h.as.grant(with(obj{"client_id": "web", "password": h.guess()}, fields...))
}

// enter takes the session of a grant, if it is one of the owner's account.
func (h *holder) enter(grant reply) bool {
	if grant.status != http.StatusOK {
		return false
	}
	session := h.withHeader("Authorization", "Bearer "+grant.text("access_token"))
	if profile := session.get(accounts + "/profile"); profile.status != http.StatusOK || profile.text("id") != h.owner.id {
		return false
	}
	h.as.caller = session
	return true
}

func (h *holder) refreshing(needed holdings, session *user) reply {
	token := h.ifHeld(needed, session.refreshToken)
	return h.token(obj{"grant_type": "refresh_token", "client_id": "cli", "refresh_token": token})
}

func (h *holder) mailedCode() obj {
	code := ""
	if h.post(askForMail, h.login()).status == http.StatusOK {
		code = h.codeMailedTo(h.owner.email, "login code")
	}
	return secondFactor("1", h.ifHeld(theMailbox, code))
}

// signWith answers request options with a passkey that they may not list.
func (h *holder) signWith(key *securityKey, options obj) json.RawMessage {
	return h.sign(key, h.page(), with(options, obj{"allowCredentials": nil})).BitwardenJSON()
}

func (h *holder) answeringWith(key *securityKey) reply {
	first := h.grant()
	if options, asked := first.at("TwoFactorProviders2.7").(obj); asked {
		return h.grant(secondFactor("7", string(h.signWith(key, options))))
	}
	return first
}

// entrance is one way to ask the token route for a session.
type entrance struct {
	name string
	// needs is what opens it. If it is a password login, the password alone also does for an account without a factor.
	needs holdings
	try   func(h *holder) reply
	// These say what its session is, by the design.
	byKey, proven bool
}

const (
	byPassword     = "password alone"
	byAPIKey       = "API key"
	byRecoveryCode = "recovery code"
	byMailedCode   = "mailed code"
)

// entrances covers every grant type, and every kind of second step. The recovery code is last, since it changes the account.
var entrances = []entrance{
	{name: "old session", needs: anOldSession, byKey: true,
		try: func(h *holder) reply { return h.refreshing(anOldSession, h.oldSession) }},
	{name: "fresh session", needs: aFreshSession, byKey: true, proven: true,
		try: func(h *holder) reply { return h.refreshing(aFreshSession, h.freshSession) }},
	{name: byAPIKey, needs: theAPIKey, try: func(h *holder) reply { return h.as.apiKeyGrant(h.ifHeld(theAPIKey, h.apiKey)) }},
	{name: byPassword, needs: thePassword | outOfReach, proven: true, try: func(h *holder) reply { return h.grant() }},
	{name: "remembered device", needs: thePassword | aRememberedDevice, proven: true, try: func(h *holder) reply {
		token := h.ifHeld(aRememberedDevice, h.remembered["twoFactorToken"].(string))
		return h.grant(h.remembered, obj{"twoFactorToken": token})
	}},
	{name: byMailedCode, needs: thePassword | theMailbox, proven: true,
		try: func(h *holder) reply { return h.grant(h.mailedCode()) }},
	{name: "another account's key", needs: thePassword | outOfReach, proven: true,
		try: func(h *holder) reply { return h.answeringWith(h.accompliceKey) }},
	{name: "another account's passkey", needs: outOfReach,
		try: func(h *holder) reply { return h.as.passkeyGrant(h.touch(h.accompliceKey), obj{"username": h.as.email}) }},
	{name: "request that no device approved", needs: outOfReach,
		try: func(h *holder) reply { return h.as.deviceGrant(h.as.addLoginRequest(), nil) }},
	{name: "sign-on that claims the address", needs: outOfReach, try: func(h *holder) reply {
		code := h.sso.codeFor(with(h.identity("stranger"), obj{"email": h.owner.email, "email_verified": false}))
		return h.as.grant(with(code, obj{"password": h.guess()}))
	}},
	{name: "token of a Send", needs: outOfReach, try: func(h *holder) reply {
		return h.sendGrant(h.slots["send"], nil)
	}},
	{name: byRecoveryCode, needs: thePassword | theRecoveryCode, proven: true,
		try: func(h *holder) reply { return h.grant(secondFactor("8", h.ifHeld(theRecoveryCode, h.recoveryCode))) }},
}

func (e entrance) opensFor(has holdings, p protection) bool {
	switch {
	case p.noFactor && e.needs.include(thePassword):
		return has.include(thePassword)
	case e.name == byMailedCode && !p.acceptsCodes():
		return false
	}
	return has.include(e.needs)
}

// isRedundant reports whether a login is the same as one with the password alone, since no second step is asked for.
func (e entrance) isRedundant(p protection) bool {
	return p.noFactor && e.needs.include(thePassword) && e.name != byPassword
}

func entranceNamed(name string) entrance {
	return entrances[slices.IndexFunc(entrances, func(e entrance) bool { return e.name == name })]
}
