package api_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
)

// These tests send what Bitwarden's server accepts, and what a strict reading of the protocol would refuse.

func TestADeviceTypeMayBeGivenByName(t *testing.T) {
	ada := start(t).signUp("ada")
	for name, number := range map[string]int{
		"Android": 0, "iOS": 1, "ChromeBrowser": 9, "MacOsDesktop": 7, "MacOSDesktop": 7, "SafariExtension": 20, "SDK": 21,
		"LinuxCLI": 25, "DuckDuckGoBrowser": 26, "200": 200,
	} {
		ada.useSession(ada.grant(obj{"deviceType": name}))
		ada.get("/api/devices/identifier/" + ada.device).has(obj{"type": number})
	}
	ada.grant(obj{"deviceType": "256"}).refused("deviceType")
}

func TestTheDeviceTypeHeaderMayBeAName(t *testing.T) {
	o := start(t).signUp("owner").foundTeam()
	o.owner.caller = o.owner.withHeader("Device-Type", "FirefoxExtension")
	o.addShared(o.collectionID)
	o.owner.get(o.path + "/events?type=1100").ok().has(obj{"data.0.deviceType": 3})
}

func TestASecondFactorMayBeGivenByName(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	code := ada.addAuthenticatorApp().codeAt(s.nextStep())
	for _, other := range []string{"Email", "WebAuthn", "nonsense"} {
		ada.grant(secondFactor(other, code)).refused("not set up")
	}
	ada.grant(secondFactor("Authenticator", code)).ok()
}

func TestIOSSignsUpWithTheUndecodedToken(t *testing.T) {
	s := start(t)
	ada, bob := s.newUser("ada"), s.newUser("bob")
	token := obj{"emailVerificationToken": string(ada.beginSignUp().ok().body)}
	require.Contains(t, token["emailVerificationToken"], `"`)
	bob.finish(token).refused("not for this address")
	ada.finish(token).ok()
	ada.logIn().profile().has(obj{"name": "Ada L."})
}

func TestNumbersMayBeText(t *testing.T) {
	s := start(t)
	ada := s.newUser("ada")
	s.post(register, with(ada.registration(), obj{"kdfIterations": "many"})).refused("kdfIterations")
	s.post(register, with(ada.registration(), obj{"kdfIterations": "5000"})).refused("600,000")
	kdf := obj{"kdf": 1, "kdfIterations": "3", "kdfMemory": "64", "kdfParallelism": "4"}
	s.post(register, with(ada.registration(), kdf)).ok()
	ada.grant(nil).ok().has(obj{"Kdf": 1, "KdfIterations": 3, "KdfMemory": 64, "KdfParallelism": 4})

	ada.logIn().post(importPath, obj{
		"ciphers": []obj{loginItem(nil)}, "folders": []obj{{"name": enc("folder")}},
		"folderRelationships": []obj{{"key": "0", "value": "0"}},
	}).ok()
	synced := ada.sync()
	synced.has(obj{"ciphers.0.folderId": synced.text("folders.0.id")})
}

func TestDatesMayLeaveOutSecondsAndZoneMinutes(t *testing.T) {
	ada := start(t).signUp("ada")
	for _, date := range []string{
		"2026-08-20T12:00", "2026-08-20T12:00Z", "2026-08-20T14:00+02:00", "2026-08-20T14:00+02", "2026-08-20T14:00:00.0+02",
	} {
		ada.post(ciphers, loginItem(obj{"archivedDate": date})).ok().has(obj{"archivedDate": someDate})
	}
}

func TestABlankIDMeansNone(t *testing.T) {
	ada := start(t).signUp("ada")
	ada.post(ciphers, loginItem(obj{"folderId": " ", "organizationId": " "})).ok().
		has(obj{"folderId": nil, "organizationId": nil})
	ada.addFolder()
	rotation := ada.prepareRotation()
	rotation.folders = append(rotation.folders, obj{"id": "", "name": enc("No folder")})
	rotation.send().ok()
	assert.Len(t, ada.logIn().sync().list("folders"), 1)
}

func TestPermissionsAndQueryNamesMatchInAnyCase(t *testing.T) {
	o := start(t).signUp("owner").foundTeam()
	path := o.path + "/users/" + o.join("ada", store.RoleUser).memberID
	o.owner.put(path, obj{"Type": 4, "Permissions": obj{"AccessEventLogs": true, "ManageUsers": false}}).ok()
	o.owner.get(path).ok().has(obj{"permissions.accessEventLogs": true, "permissions.manageUsers": false})

	assert.NotNil(t, o.owner.sync().at("domains"))
	o.owner.get("/api/sync?ExcludeDomains=True").ok().has(obj{"domains": nil})
}

func TestARevisionInWholeSecondsStandsForThatSecond(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	id := ada.addItem(nil)
	inSeconds := func() string {
		whole, _, _ := strings.Cut(ada.item(id).text("revisionDate"), ".")
		return whole + "Z"
	}
	for range 3 {
		known, notes := inSeconds(), enc("notes")
		s.Advance(time.Second)
		ada.put(ciphers+"/"+id, with(editOf(known), obj{"notes": notes})).ok().has(obj{"notes": notes})
		ada.unchangedBy(func() { ada.put(ciphers+"/"+id, editOf(known)).refused("out of date") })
	}
	upload := obj{"key": enc("key"), "fileName": enc("file"), "fileSize": 4, "lastKnownRevisionDate": inSeconds()}
	s.Advance(time.Second)
	ada.post(attachmentPath(id, "v2"), upload).ok()
	ada.post(attachmentPath(id, "v2"), upload).refused("out of date")
}

func TestAnEditOfACollectionMayLeaveOutItsName(t *testing.T) {
	o := start(t).signUp("owner").foundTeam()
	path, name := o.path+"/collections/"+o.collectionID, enc("name")
	o.owner.put(path, obj{"name": name}).ok()
	want := obj{"name": name, "externalId": "outside"}
	o.owner.put(path, obj{"name": nil, "externalId": "outside"}).ok().has(want)
	o.owner.get(path).ok().has(want)
	o.owner.put(path, obj{"name": "plain"}).refused("name")
	o.owner.post(o.path+"/collections", obj{"name": nil}).refused("name is required")
}

func TestBitwardensRouteAddsAKeyWithoutAName(t *testing.T) {
	s := start(t)
	ada, key := s.signUp("ada"), new(securityKey)
	options := ada.post(twoFactor+"/get-webauthn-challenge", ada.proof(nil)).ok().object("options")
	ada.put(twoFactor+"/webauthn", ada.proof(obj{"id": 1, "deviceResponse": s.create(key, s.page(), options).BitwardenJSON()})).
		ok().has(obj{"keys.0.name": "Security key"})
	ada.logInWith(key).ok()
}
