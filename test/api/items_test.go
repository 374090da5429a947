package api_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	ciphers  = "/api/ciphers"
	someDate = "2026-08-20T12:00:00.000000Z"
)

// encrypted makes an object with ciphertext under each of the names.
func encrypted(names string) obj {
	members := obj{}
	for name := range strings.FieldsSeq(names) {
		members[name] = enc(name)
	}
	return members
}

// everyItemType has one item of each type, with every field that the Android app knows.
func everyItemType() []obj {
	uri := enc("uri")
	passkey := encrypted(`credentialId keyType keyAlgorithm keyCurve keyValue rpId rpName
		userHandle userName userDisplayName counter discoverable`)
	items := []obj{
		{"login": with(encrypted("username password totp"), obj{
			"uri": uri, "uris": []obj{{"uri": uri, "uriChecksum": enc("sum"), "match": 0}, {"uri": enc("second"), "match": 5}},
			"passwordRevisionDate": someDate, "autofillOnPageLoad": false,
			"fido2Credentials": []obj{with(passkey, obj{"creationDate": someDate})},
		})},
		{"secureNote": obj{"type": 0}},
		{"card": encrypted("cardholderName brand number expMonth expYear code")},
		{"identity": encrypted(`title firstName middleName lastName address1 address2 address3 city state postalCode
			country company email
			phone ssn username passportNumber licenseNumber`)},
		{"sshKey": encrypted("privateKey publicKey keyFingerprint")},
		{"bankAccount": encrypted(`bankName nameOnAccount accountType accountNumber routingNumber branchNumber
			pin swiftCode iban bankContactPhone`)},
		{"driversLicense": encrypted(`firstName middleName lastName licenseNumber dateOfBirth issuingCountry
			issuingAuthority issuingState
			issueDate expirationDate licenseClass`)},
		{"passport": encrypted(`surname givenName dateOfBirth birthPlace sex nationality passportNumber
			passportType issuingCountry
			issuingAuthority issueDate expirationDate nationalIdentificationNumber`)},
	}
	for i, item := range items {
		items[i] = with(item, encrypted("name notes key"), obj{
			"type": i + 1, "favorite": true, "reprompt": 1,
			"fields": []obj{with(encrypted("name value"), obj{"type": 0}),
				{"name": enc("linked"), "type": 3, "linkedId": 100}},
			"passwordHistory": []obj{{"password": enc("old"), "lastUsedDate": someDate}},
		})
	}
	return items
}

func TestEveryItemTypeComesBackAsSent(t *testing.T) {
	ada := start(t).signUp("ada")
	var stored []any
	for i, item := range everyItemType() {
		id := ada.post(ciphers, item).ok().has(item).text("id")
		edited := everyItemType()[i]
		ada.put(ciphers+"/"+id, edited).ok().has(edited)
		ada.item(id + "/details").ok().has(edited)
		stored = append(stored, ada.item(id).ok().has(edited).object(""))
	}
	assert.ElementsMatch(t, stored, ada.sync().list("ciphers"))
	assert.ElementsMatch(t, stored, ada.get(ciphers).list("data"))
}

func TestFieldsOfNewerClientsSurvive(t *testing.T) {
	ada := start(t).signUp("ada")
	future := obj{"list": []any{1, nil, obj{"deep": enc("text")}}, "flag": false, "text": "<\u2028\"\x00>"}
	item := obj{"future": future, "login": obj{"future": future}, "fields": []obj{{"type": 0, "future": future}}}
	id := ada.addItem(with(item, obj{"big": uint64(12345678901234567890)}))

	// A client sends back what it got, with our own members in it.
	ada.put(ciphers+"/"+id, ada.item(id).body).ok()
	ada.put(ciphers+"/"+id+"/partial", obj{"favorite": true}).ok()
	ada.item(id).has(item)
	assert.Contains(t, string(ada.sync().body), `"big":12345678901234567890`)
}

func TestAnEditReplacesTheItem(t *testing.T) {
	ada := start(t).signUp("ada")
	created := ada.post(ciphers, loginItem(obj{"notes": enc("notes"), "favorite": true, "folderId": ada.addFolder()})).ok()
	edited := ada.put(ciphers+"/"+created.text("id"), loginItem(nil)).ok().
		has(obj{"notes": nil, "favorite": false, "folderId": nil, "creationDate": created.text("creationDate")})
	assert.Greater(t, edited.text("revisionDate"), created.text("revisionDate"))
}

func TestAClientCannotSetWhatIsTheServers(t *testing.T) {
	s := start(t)
	ada, bob := s.signUp("ada"), s.signUp("bob")
	bobs := bob.addItem(nil)
	bob.unchangedBy(func() {
		created := ada.post(ciphers, loginItem(obj{
			"id": bobs, "Edit": false, "deletedDate": someDate, "REVISIONDATE": someDate, "permissions": obj{},
			"attachments": obj{},
		})).ok().has(obj{"edit": true, "deletedDate": nil, "permissions.delete": true})
		assert.NotEqual(t, bobs, created.text("id"))
		assert.NotContains(t, string(created.body), someDate)
	})
}

func TestBadItemsAreRefusedByName(t *testing.T) {
	s := start(t)
	ada, bob := s.signUp("ada"), s.signUp("bob")
	id, bobsFolder := ada.addItem(nil), bob.addFolder()
	var deep any = "bottom"
	for range 100 {
		deep = []any{deep}
	}
	ada.unchangedBy(func() {
		for _, bad := range []struct {
			change obj
			want   string
		}{
			{obj{"name": nil}, "name"},
			{obj{"name": "plain text"}, "name"},
			{obj{"name": withoutMAC()}, "MAC"},
			{obj{"notes": "2.a|b|c"}, "notes"},
			{obj{"key": withoutMAC()}, "MAC"},
			{obj{"future": obj{"secret": withoutMAC()}}, "MAC"},
			{obj{"type": nil}, "type"},
			{obj{"type": 99}, "type"},
			{obj{"reprompt": 2}, "reprompt"},
			{obj{"login": []any{}}, "login"},
			{obj{"login": obj{"password": "hunter2"}}, "login.password"},
			{obj{"login": obj{"passwordRevisionDate": "yesterday"}}, "passwordRevisionDate"},
			{obj{"login": obj{"uris": []obj{{"uri": enc("uri"), "match": 6}}}}, "match"},
			{obj{"login": obj{"fido2Credentials": []obj{encrypted("credentialId rpId counter discoverable")}}}, "keyValue"},
			{obj{"fields": []obj{{"type": 4}}}, "type"},
			{obj{"type": 5, "sshKey": encrypted("privateKey publicKey")}, "keyFingerprint"},
			{obj{"type": 5}, "sshKey"},
			{obj{"future": deep}, "nested"},
			{obj{"folderId": "inbox"}, "folderId"},
			{obj{"folderId": bobsFolder}, "folder"},
			{obj{"encryptedFor": bob.id}, "another account"},
		} {
			ada.post(ciphers, loginItem(bad.change)).refused(bad.want)
			ada.put(ciphers+"/"+id, loginItem(bad.change)).refused(bad.want)
		}
		for _, body := range []string{"", "null", "[]", "{", "\xff"} {
			ada.post(ciphers, []byte(body)).refused("")
		}
		ada.post(ciphers, loginItem(obj{"organizationId": uuid.NewString()})).is(http.StatusNotFound)
		ada.put(ciphers+"/"+uuid.NewString(), loginItem(nil)).is(http.StatusNotFound)
		ada.item("not-an-id").is(http.StatusNotFound)
	})
}

func TestLongNotesFitAndHugeItemsDoNot(t *testing.T) {
	ada := start(t).signUp("ada")
	notes := enc(strings.Repeat("n", 100_000))
	ada.item(ada.addItem(obj{"notes": notes})).has(obj{"notes": notes})
	tooLarge := ada.post(ciphers, loginItem(obj{"notes": enc(strings.Repeat("n", 800_000))})).is(http.StatusRequestEntityTooLarge)
	assert.Contains(t, tooLarge.text("message"), "larger than")
}

func editOf(known string) obj { return loginItem(obj{"lastKnownRevisionDate": known}) }

func TestAStaleEditIsRefused(t *testing.T) {
	ada := start(t).signUp("ada")
	id := ada.addItem(nil)
	for range 10 { // edits this quick may fall within one tick of the clock
		known := ada.item(id).text("revisionDate")
		ada.put(ciphers+"/"+id, editOf(known)).ok()
		ada.unchangedBy(func() { ada.put(ciphers+"/"+id, editOf(known)).refused("out of date") })
	}

	known := ada.item(id).text("revisionDate")
	ada.put(ciphers+"/"+id+"/delete", nil).ok()
	ada.put(ciphers+"/"+id, editOf(known)).refused("out of date")
}

func TestARevisionMayComeBackAsClientsWriteIt(t *testing.T) {
	ada := start(t).signUp("ada")
	id := ada.addItem(nil)
	for _, write := range []func(time.Time) string{
		func(date time.Time) string { return date.Format("2006-01-02T15:04:05.000Z") },
		func(date time.Time) string { return date.Format("2006-01-02T15:04:05.000000000Z") },
		func(date time.Time) string { return date.In(time.FixedZone("", -5*3600)).Format(time.RFC3339Nano) },
	} {
		known, err := time.Parse(time.RFC3339, ada.item(id).text("revisionDate"))
		require.NoError(t, err)
		ada.put(ciphers+"/"+id, editOf(write(known))).ok()
	}
}

func TestOfRacingEditsOneWins(t *testing.T) {
	ada := start(t).signUp("ada")
	id := ada.addItem(nil)
	for range 5 {
		known := ada.item(id).text("revisionDate")
		require.Equal(t, oneWinnerOf(8), race(8, func(int) reply { return ada.put(ciphers+"/"+id, editOf(known)) }))
	}
}

func TestOldClientsAreSparedNewItemTypes(t *testing.T) {
	ada := start(t).signUp("ada")
	ada.post(ciphers+"/import", obj{"ciphers": everyItemType()}).ok()
	for version, count := range map[string]int{"2024.11.2": 4, "2024.12.0": 5, "2026.1.1": 5, "2026.2.0": 8,
		"2026.10.0": 8, "": 8, "nightly": 8} {
		assert.Len(t, ada.withHeader("Bitwarden-Client-Version", version).get("/api/sync").list("ciphers"), count, version)
	}
}
