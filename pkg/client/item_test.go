package client

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

var userKey = vaultcrypto.NewKey()

func toWire(t *testing.T, item Item) []byte {
	t.Helper()
	body, err := encryptItem(userKey, item)
	require.NoError(t, err)
	text, err := json.Marshal(body)
	require.NoError(t, err)
	return text
}

func TestItemRoundTripsAndLeaksNothing(t *testing.T) {
	when := time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)
	item := Item{
		Type: TypeLogin, Name: "secret name", Notes: "secret\nnotes ü", FolderID: "folder",
		Favorite: true, Reprompt: true, Archived: when,
		Login: &Login{
			Username: "secret user", Password: "secret password", TOTP: "secret totp", PasswordChanged: when,
			URIs: []URI{{URI: "secret uri", Match: new(MatchDomain)}, {URI: "secret other"}},
		},
		Fields:          []Field{{Type: FieldHidden, Name: "secret field", Value: "secret value"}, {}},
		PasswordHistory: []OldPassword{{Password: "secret old", LastUsed: when}},
	}
	text := toWire(t, item)
	assert.NotContains(t, string(text), "secret")

	got, err := decryptItem(userKey, text)
	require.NoError(t, err)
	assert.NotEmpty(t, got.wrappedKey, "a new item gets its own key")
	got.wrappedKey, got.fromServer = "", false
	assert.Equal(t, item, got)
}

func TestUnknownMembersSurviveAnEdit(t *testing.T) {
	secret := userKey.Encrypt([]byte("text"))
	item, err := decryptItem(userKey, []byte(`{"id":"1","type":1,"name":"`+secret+`","attachments":[],"edit":true,
		"future":{"n":12345678901234567890},
		"login":{"fido2Credentials":[{"keyValue":"`+secret+`"}]},"fields":[{"type":3,"linkedId":100}]}`))
	require.NoError(t, err)
	item.Name = "edited"

	text := string(toWire(t, item))
	assert.Contains(t, text, `"future":{"n":12345678901234567890}`)
	assert.Contains(t, text, `"fido2Credentials":[{"keyValue":"`+secret+`"}]`)
	assert.Contains(t, text, `"linkedId":100`)
	assert.NotContains(t, text, `"key"`, "a new key would orphan the members that stay encrypted")
	assert.NotContains(t, text, `"attachments"`)
}

func TestASwappedURIIsHidden(t *testing.T) {
	var body object
	original := Item{Name: "evil.example", Login: &Login{URIs: []URI{{URI: "a"}, {URI: "b"}}}}
	require.NoError(t, json.Unmarshal(toWire(t, original), &body))
	body["login"].(object)["uris"].([]any)[0].(object)["uri"] = body["name"]
	text, err := json.Marshal(body)
	require.NoError(t, err)

	item, err := decryptItem(userKey, text)
	require.NoError(t, err)
	assert.Equal(t, []URI{{URI: "b"}}, item.Login.URIs)
}

func TestAnItemHasOneBody(t *testing.T) {
	for _, item := range []Item{{Name: "x", Login: &Login{}, Card: &Card{}}, {Name: "x", Type: TypeSecureNote, Card: &Card{}}} {
		_, err := encryptItem(userKey, item)
		assert.ErrorContains(t, err, "cannot have the body")
	}
}
