package api_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
)

// pascal respells every key, as Android does in places.
func pascal(value any) any {
	switch value := value.(type) {
	case obj:
		respelled := obj{}
		for name, member := range value {
			respelled[strings.ToUpper(name[:1])+name[1:]] = pascal(member)
		}
		return respelled
	case []obj:
		var respelled []any
		for _, entry := range value {
			respelled = append(respelled, pascal(entry))
		}
		return respelled
	}
	return value
}

func TestKeysAndFormFieldsMatchInAnyCase(t *testing.T) {
	s := start(t)
	ada := s.newUser("ada")
	s.post(register, pascal(ada.registration())).ok()
	ada.useSession(s.token(pascal(ada.loginForm()).(obj)))
	ada.post(accounts+"/verify-password", pascal(ada.proof(nil))).ok()

	for _, item := range everyItemType() {
		ada.post(ciphers+"/create", pascal(obj{"cipher": item, "collectionIds": []string{}})).ok().fits(itemModel).has(item)
	}
}

func TestIOSSpellsIDsItsOwnWay(t *testing.T) {
	ada := start(t).signUp("ada")
	folder := ada.addFolder()
	item := loginItem(obj{"folderID": strings.ToUpper(folder)})
	item["organizationID"] = nil
	id := ada.post(ciphers, item).ok().has(obj{"folderId": folder}).text("id")
	ada.item(strings.ToUpper(id)).ok()
	ada.post(ciphers, loginItem(obj{"organizationID": uuid.NewString()})).is(http.StatusNotFound)
}

func TestAnEmptyFolderIDMeansNone(t *testing.T) {
	ada := start(t).signUp("ada")
	id := ada.addItem(obj{"folderId": "", "organizationId": ""})
	ada.put(ciphers+"/"+id, loginItem(obj{"folderId": ""})).ok()
	ada.put(ciphers+"/"+id+"/partial", obj{"folderId": ""}).ok()
	ada.put(ciphers+"/move", obj{"ids": []string{id}, "folderId": ""}).ok()
	ada.item(id).has(obj{"folderId": nil})
}

// What one client lets through must not break another's sync.
func TestSloppyItemsAreStoredInAFormEveryClientReads(t *testing.T) {
	ada := start(t).signUp("ada")
	first, old := enc("first"), enc("old")
	for _, test := range []struct{ sent, want obj }{
		{obj{"type": 2, "login": nil}, obj{"secureNote": obj{"type": 0}, "reprompt": 0}},
		{obj{"type": 2, "secureNote": obj{"type": nil}}, obj{"secureNote.type": 0}},
		{obj{"type": "1", "reprompt": "1"}, obj{"type": 1, "reprompt": 1}},
		{obj{"data": obj{"name": enc("copy")}, "notes": ""}, obj{"data": nil, "notes": nil}},
		{obj{"fields": []any{obj{"type": "0"}, nil, obj{"type": nil}}}, obj{"fields.0.type": 0, "fields.1.type": 1}},
		{obj{"login": obj{"uris": []obj{{"uri": first, "match": "3"}, {"uri": enc("second")}}}},
			obj{"login.uri": first, "login.uris.0.match": 3}},
		{obj{"login": obj{"uri": first}}, obj{"login.uris.0.uri": first}},
		{obj{"login": obj{"passwordRevisionDate": ""}}, obj{"login.passwordRevisionDate": nil}},
		{obj{"login": obj{"passwordRevisionDate": "2026-08-20T14:00:00.000000001+02:00"}},
			obj{"login.passwordRevisionDate": someDate}},
		{obj{"login": obj{"fido2Credentials": []obj{encrypted("credentialId keyValue rpId counter discoverable")}}}, nil},
		{obj{"passwordHistory": []obj{{"password": nil, "lastUsedDate": someDate}, {"password": old}}},
			obj{"passwordHistory.0.password": old}},
		{obj{"passwordHistory": []obj{{"password": old, "lastUsedDate": "2026-08-20T12:00:00"}}},
			obj{"passwordHistory.0.lastUsedDate": someDate}},
		{obj{"attachments": obj{}, "attachments2": obj{}, "encryptedFor": ada.id}, obj{"attachments": nil}},
	} {
		ada.post(ciphers, loginItem(test.sent)).ok().fits(itemModel).has(test.want)
		ada.post(importPath, obj{"ciphers": []obj{loginItem(test.sent)}}).ok()
	}
	ada.sync().fits(syncModel)
}

// Parsers disagree on which of two equal keys wins, so a reply must never have both.
func TestNoSpellingShadowsTheServersMembers(t *testing.T) {
	ada := start(t).signUp("ada")
	body := `{"type":1,"name":"` + enc("name") + `","\u0069d":"x","Object":"x","ViewPassword":false,"CollectionIds":["x"]}`
	created := strings.ToLower(string(ada.post(ciphers, []byte(body)).ok().body))
	for _, name := range []string{`"id"`, `"object"`, `"viewpassword"`, `"collectionids"`} {
		assert.Equal(t, 1, strings.Count(created, name), name)
	}
}
