package api_test

import (
	"encoding/base64"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
)

// people is a set of the matrix's callers.
type people uint32

const (
	anonymous    people = 1 << iota
	aStranger           // in no organization, though an admin of the server
	anotherOwner        // of the other tenant
	// These three are owners who manage the collections, so that their status alone stops them.
	anInvitee
	anApplicant
	aRevokedOwner

	aMember // has no grant, and owns the personal things
	aViewer
	aHiddenViewer
	aHiddenEditor
	anEditor // through a group
	aManager
	// Custom roles have one permission each and no grant.
	withEventLogs
	withImportExport
	withReports
	withCreateCollections
	withEditAny
	withDeleteAny
	withGroups
	withPolicies
	withUsers
	withRecovery
	anAdmin // has no grant
	anOwner // manages the collections
	theConsole

	everyone   = theConsole<<1 - 1
	loggedIn   = everyone &^ (anonymous | theConsole)
	allMembers = loggedIn &^ (aMember - 1)
	leaders    = anAdmin | anOwner
	// Those with a grant, by what it allows.
	movers   = anEditor | aManager | anOwner
	editors  = movers | aHiddenEditor
	grantees = editors | aViewer | aHiddenViewer
	// Those whose role reaches every item or collection.
	changeAll = leaders | withEditAny
	readAll   = changeAll | withImportExport | withReports
	overseers = changeAll | withDeleteAny | withUsers | withGroups
)

// slots are the values of a request's $names.
type slots map[string]string

// tenant is an organization with one of everything, and a member who has one of everything personal.
type tenant struct {
	*team
	member           *teammate
	invitee          *teammate
	spareID, crewID  string
	shared, personal slots
	// secrets are texts that only some may be sent.
	secrets []knownTo
}

type knownTo struct {
	who        people
	what, text string
}

// player is one caller, with the slots that name their own things.
type player struct {
	caller
	is   people
	name string
	own  slots
}

// world is all that the matrix runs against. Every request is about home.
type world struct {
	*server
	home, other *tenant
	players     []player
	// twoHats owns both organizations, and so can try to mix them.
	twoHats   player
	badTokens []caller
	constants slots
	tables    []store.Table
	initial   contents
	// restoresProof has restore also take back the proof that a session has given.
	restoresProof bool
}

func buildWorld(t *testing.T, organization store.Columns, settings ...string) *world {
	w := &world{server: start(t, append(settings, "PROOF_TTL=1h")...)} // a slow run must not outlast the logins
	w.badTokens = w.forgeTokens()
	twoHats := w.signUp("two-hats")
	w.home, w.other = w.buildTenant("home", twoHats), w.buildTenant("other", twoHats)
	w.twoHats = w.playerOf(0, "the owner of both", &teammate{twoHats, w.home.shared["coOwner"]})
	w.constants = slots{"enc": enc("text"), "rsa": sharedKey(), "publicKey": keyPair().
		PublicKey, "policy": "2", "soon": inHours(48)}
	w.cast()
	if organization != nil {
		w.home.set(organization)
	}
	w.tables = must(w.Core.DB.Tables())
	w.initial = w.read()
	return w
}

// forgeTokens returns callers whose tokens must open nothing. It moves the clock, so it comes first.
func (s *server) forgeTokens() []caller {
	expired := s.signUp("expired")
	s.Advance(61 * time.Minute)
	loggedOut, live := s.signUp("gone"), s.signUp("live")
	loggedOut.post("/api/accounts/security-stamp", loggedOut.proof(nil)).ok()
	parts := strings.Split(live.refresh().ok().text("access_token"), ".")
	bearer := func(token string) caller { return s.withHeader("Authorization", "Bearer "+token) }
	return []caller{
		expired.caller, loggedOut.caller, bearer(live.refreshToken),
		bearer(parts[0] + "." + parts[1] + "." + b64url(make([]byte, 32))),
		bearer(base64.RawURLEncoding.EncodeToString([]byte(`{"alg":"none"}`)) + "." + parts[1] + "."),
		bearer(live.post(twoFactor+"/get-webauthn", live.proof(nil)).ok().text("userVerificationToken")),
	}
}

func (s *server) buildTenant(name string, coOwner *user) *tenant {
	o, f := s.signUp(name+"-owner").foundTeam(), s.furnish()
	plain := func(role string, state memberState) *teammate {
		return o.addMember(s.signUp(name+"-"+role), store.RoleUser, state)
	}
	n := &tenant{
		team: o, member: o.addMember(f.user, store.RoleUser, isConfirmed), spareID: o.addCollection(), crewID: o.addGroup(),
		invitee: o.addMember(s.signUp(name+"-invitee"), store.RoleOwner, isInvited),
	}
	second, locked, privateKey := o.addMember(coOwner, store.RoleOwner, isConfirmed), o.addCollection(), enc("private key")
	o.set(store.Columns{"Name": name + "-organization", "PrivateKey": privateKey})
	o.grant(n.spareID, o.owner, canManage)
	n.grantBoth(second, canManage)
	o.enforce(access.PolicyAccountRecovery, "")
	o.enforce(access.PolicyMasterPassword, `{"minLength":12}`)
	o.enrol(second)
	item, lockedItem := o.addShared(o.collectionID), o.addShared(locked)
	n.shared = slots{
		"org": o.id, "privateKey": privateKey, "collection": o.collectionID, "spare": n.spareID, "locked": locked,
		"item": item, "lockedItem": lockedItem, "file": o.owner.attach(item, walkFile),
		"upload": o.owner.beginAttachment(item, len(walkFile)).ok().text("attachmentId"),
		"group":  o.addGroup(n.member), "crew": n.crewID, "member": n.member.memberID, "coOwner": second.memberID,
		"invited": plain("invited", isInvited).memberID, "accepted": plain("accepted", isAccepted).memberID,
		"revoked": plain("revoked", isRevoked).memberID, "invitation": n.invitee.memberID, "inviteeEmail": n.invitee.email,
	}
	if s.Mailbox == nil {
		n.shared["token"] = o.linkFor(n.invitee.memberID).Get("token")
	}
	n.personal = slots{
		"user": f.id, "personalItem": f.itemID, "personalFile": f.attachmentID, "personalUpload": f.pendingID,
		"folder": f.folderID,
		"device": f.deviceID, "deviceIdentifier": f.device, "key": f.keyID, "passkey": f.passkeyID,
		"loginRequest": f.loginRequestID,
		"send":         f.sendID, "fileSend": f.fileSendID, "sendFile": f.sendFileID,
		"myID": f.id, "myMembership": n.member.memberID, "myItem": f.itemID, "myFolder": f.folderID,
	}
	for _, contact := range emergencyContacts {
		n.personal[contact.slot] = f.contactID
	}
	nameAt := func(path string) string { return o.owner.get(path).ok().text("name") }
	n.secrets = []knownTo{
		{allMembers | theConsole, organizationName, name + "-organization"},
		{allMembers | theConsole, "a member's address", f.email},
		{grantees | readAll, "a shared item", nameAt(ciphers + "/" + item)},
		{readAll, "an item that nobody is granted", nameAt(ciphers + "/" + lockedItem + "/admin")},
		{grantees | readAll | overseers, "a collection", nameAt(o.path + "/collections/" + o.collectionID)},
		{readAll | overseers, "a collection that nobody is granted", nameAt(o.path + "/collections/" + locked)},
		{leaders | withRecovery, "a recovery key", o.enrol(n.member)},
		{leaders | withRecovery, "the organization's private key", privateKey},
		{aMember | anEditor, "a personal item", f.item(f.itemID).ok().text("name")}, // anEditor is the contact who may view
	}
	for _, slot := range []string{"personalItem", "personalFile", "folder"} {
		n.secrets = append(n.secrets, knownTo{aMember | anEditor, slot, n.personal[slot]})
	}
	for _, slot := range []string{"device", "key", "passkey", "loginRequest", "send", "sendFile"} {
		n.secrets = append(n.secrets, knownTo{aMember, slot, n.personal[slot]})
	}
	n.secrets = append(n.secrets, knownTo{aMember, "an emergency contact", f.contactID})
	return n
}

func (n *tenant) grantBoth(m *teammate, l level) *teammate {
	n.grant(n.collectionID, m, l)
	n.grant(n.spareID, m, l)
	return m
}

// emergencyContacts are aMember's, one at each step.
var emergencyContacts = []struct {
	slot         string
	contact      people
	kind, status int
}{
	{"contactInvited", withReports, 0, 0}, {"contactAccepted", aViewer, 0, 1}, {"contactConfirmed", aHiddenViewer, 0, 2},
	{"contactWaiting", aHiddenEditor, 0, 3}, {"contactViewing", anEditor, 0, 4}, {"contactTakingOver", aManager, 1, 4},
}

func (w *world) cast() {
	home, root, users := w.home, w.signUpAdmin("stranger"), map[people]*user{}
	add := func(is people, name string, m *teammate) {
		w.players, users[is] = append(w.players, w.playerOf(is, name, m)), m.user
	}
	granted := func(is people, name string, l level) {
		add(is, name, home.grantBoth(home.join(name, store.RoleUser), l))
	}
	custom := func(is people, name string, permission access.Permission) {
		add(is, name, home.join(name, store.RoleCustom, permission))
	}
	unready := func(is people, name string, state memberState) {
		add(is, name, home.grantBoth(home.addMember(w.signUp(name), store.RoleOwner, state), canManage))
	}
	add(anOwner, "owner", home.owner)
	add(anAdmin, "admin", home.join("admin", store.RoleAdmin))
	add(aMember, "member", home.member)
	add(aStranger, "stranger", &teammate{root.user, home.member.memberID})
	add(anotherOwner, "another owner", w.other.owner)
	add(anInvitee, "invitee", home.grantBoth(home.invitee, canManage))
	unready(anApplicant, "applicant", isAccepted)
	unready(aRevokedOwner, "revoked", isRevoked)
	granted(aViewer, "viewer", canView)
	granted(aHiddenViewer, "hidden-viewer", canViewHidden)
	granted(aHiddenEditor, "hidden-editor", canEditHidden)
	granted(aManager, "manager", canManage)
	custom(withEventLogs, "event-logs", access.AccessEventLogs)
	custom(withImportExport, "import-export", access.AccessImportExport)
	custom(withReports, "reports", access.AccessReports)
	custom(withCreateCollections, "create-collections", access.CreateNewCollections)
	custom(withEditAny, "edit-any", access.EditAnyCollection)
	custom(withDeleteAny, "delete-any", access.DeleteAnyCollection)
	custom(withGroups, "groups", access.ManageGroups)
	custom(withPolicies, "policies", access.ManagePolicies)
	custom(withUsers, "users", access.ManageUsers)
	custom(withRecovery, "recovery", access.ManageResetPassword)

	editor := home.join("editor", store.RoleUser)
	add(anEditor, "editor", editor)
	home.owner.put(home.path+"/groups/"+home.crewID+"/users", []string{editor.memberID}).ok()
	home.grantGroup(home.collectionID, home.crewID, canEdit)
	home.grantGroup(home.spareID, home.crewID, canEdit)

	borrowed := w.players[0].own
	w.players = append(w.players, player{w.caller, anonymous, "anonymous", borrowed},
		player{w.withHeader("Authorization", root.console.header.Get("Authorization")), theConsole, "console", borrowed})
	if w.Mailbox == nil {
		for _, c := range emergencyContacts {
			home.personal[c.slot] = strings.TrimPrefix(home.member.entrust(users[c.contact], c.kind, c.status), emergencyRoot)
		}
	}
}

func (w *world) playerOf(is people, name string, m *teammate) player {
	return player{m.caller, is, name, slots{
		"password": m.hash, "myDevice": m.device, "myEmail": m.email,
		"myID": m.id, "myMembership": m.memberID, "myItem": m.addItem(nil), "myFolder": m.addFolder(),
	}}
}

// foreign returns the other tenant's value for a slot, or "".
func (w *world) foreign(slot string) string { return w.other.shared[slot] + w.other.personal[slot] }

func (w *world) foreignIDs() []string {
	return slices.AppendSeq(slices.Collect(maps.Values(w.other.shared)), maps.Values(w.other.personal))
}
