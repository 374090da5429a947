package api_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/pkg/client"
	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

func TestTheGoClientRotatesAVault(t *testing.T) {
	s, ctx, key := start(t), t.Context(), newPRFPasskey()
	c, session := s.goSession()
	oldKey := must(session.UserKey())
	must(session.AddPasskey(ctx, adasPassword, "Laptop", key.Creator(s.page())))
	must(session.AddPasskey(ctx, adasPassword, "No PRF", newPasskey().Creator(s.page())))
	folder := must(session.SaveFolder(ctx, client.Folder{Name: "Work"}))
	mail := must(session.SaveItem(ctx, client.Item{
		Name: "Mail", FolderID: folder.ID, Favorite: true, Fields: []client.Field{{Name: "PIN", Value: "2.1|2|3"}},
		Login: &client.Login{Password: "hunter2", URIs: []client.URI{{URI: "https://example.com"}}},
	}))
	require.NoError(t, session.TrashItems(ctx, must(session.SaveItem(ctx, client.Item{Name: "Old note"})).ID))
	// An item of an older client has no key of its own, and this one has a field of a newer client too.
	var legacy struct{ ID string }
	require.NoError(t, session.Do(ctx, http.MethodPost, ciphers, obj{
		"type": 1, "name": oldKey.Encrypt([]byte("Legacy")), "login": obj{"hologram": oldKey.Encrypt([]byte("kept"))},
	}, &legacy))
	stored := func(session *client.Session, id string) (item obj) {
		require.NoError(t, session.Do(ctx, http.MethodGet, ciphers+"/"+id, nil, &item))
		return item
	}
	readable := func(session *client.Session) string {
		vault := must(session.Sync(ctx))
		require.Empty(t, vault.Unreadable)
		require.Len(t, vault.Items, 3)
		for i := range vault.Items {
			vault.Items[i].Revised = time.Time{}
		}
		return toJSON(vault)
	}
	before, oldItemKey := readable(session), must(oldKey.Unwrap(stored(session, mail.ID)["key"].(string)))

	require.ErrorIs(t, session.RotateKey(ctx, "wrong", ""), client.ErrWrongPassword)
	require.NoError(t, session.RotateKey(ctx, adasPassword, ""))
	_, err := session.Sync(ctx)
	require.ErrorIs(t, err, client.ErrLoggedOut)

	session = must(c.Login(ctx, adasEmail, adasPassword, nil))
	newKey := must(session.UserKey())
	assert.NotEqual(t, oldKey, newKey)
	assert.JSONEq(t, before, readable(session))
	assert.NotEqual(t, oldItemKey, must(newKey.Unwrap(stored(session, mail.ID)["key"].(string))))
	assert.Equal(t, "kept", string(must(newKey.Decrypt(dig(stored(session, legacy.ID), "login.hologram").(string)))))

	require.NoError(t, session.RotateKey(ctx, adasPassword, ""), "the private key and the passkey's public key have moved too")
	assert.JSONEq(t, before, readable(must(c.LoginWithPasskey(ctx, key.Signer(s.page())))))
}

func TestTheGoClientRotatesNothingThatItWouldLose(t *testing.T) {
	s, ctx := start(t), t.Context()
	_, phone := s.goSession()
	note := must(phone.SaveItem(ctx, client.Item{Name: "Note"}))
	laptop := must(s.watchedClient(func(request *http.Request, _ string) {
		if strings.HasSuffix(request.URL.Path, rotationPath) {
			note.Notes = "edited meanwhile"
			must(phone.SaveItem(ctx, note))
		}
	}).Login(ctx, adasEmail, adasPassword, nil))
	require.ErrorIs(t, laptop.RotateKey(ctx, adasPassword, ""), client.ErrStale)

	var unreadable struct{ ID string }
	require.NoError(t, phone.Do(ctx, http.MethodPost, folders, obj{"name": vaultcrypto.NewKey().Encrypt([]byte("?"))}, &unreadable))
	err := phone.RotateKey(ctx, adasPassword, "")
	require.ErrorIs(t, err, vaultcrypto.ErrDecrypt)
	require.ErrorContains(t, err, unreadable.ID)
	assert.Equal(t, "edited meanwhile", must(laptop.Item(ctx, note.ID)).Notes)
}
