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
	require.NoError(t,
		phone.Do(ctx, http.MethodPost, folders, obj{"name": vaultcrypto.NewKey().Encrypt([]byte("?"))}, &unreadable))
	err := phone.RotateKey(ctx, adasPassword, "")
	require.ErrorIs(t, err, vaultcrypto.ErrDecrypt)
	require.ErrorContains(t, err, unreadable.ID)
	assert.Equal(t, "edited meanwhile", must(laptop.Item(ctx, note.ID)).Notes)
}

func TestTheGoClientRotatesAttachmentsAndSends(t *testing.T) {
	s, ctx := start(t), t.Context()
	c, session := s.goSession()
	oldKey, fileKey, content := must(session.UserKey()), vaultcrypto.NewKey(), randomBytes(100)
	api := s.asSession(session)
	itemKey := func(userKey vaultcrypto.Key, id string) vaultcrypto.Key {
		if wrapped, own := api.get(ciphers + "/" + id).ok().at("key").(string); own {
			return must(userKey.Unwrap(wrapped))
		}
		return userKey
	}
	items := []string{
		must(session.SaveItem(ctx, client.Item{Name: "With a key of its own"})).ID,
		api.post(ciphers, obj{"type": 2, "name": oldKey.Encrypt([]byte("Without"))}).ok().text("id"),
	}
	for _, id := range items {
		key := itemKey(oldKey, id)
		begun := api.post(attachmentPath(id, "v2"),
			obj{"key": key.Wrap(fileKey), "fileName": key.Encrypt([]byte("scan.pdf")), "fileSize": len(content)})
		api.upload(attachmentPath(id, begun.ok().text("attachmentId")), content).ok()
		must(session.SaveItem(ctx, must(session.Item(ctx, id))))
	}
	send := api.post("/api/sends", obj{
		"type": 0, "key": oldKey.Encrypt([]byte("secret of a link")), "name": enc("Wi-Fi"), "text": obj{"text": enc("hunter2")},
		"deletionDate": time.Now().Add(time.Hour),
	}).ok()

	require.NoError(t, session.RotateKey(ctx, adasPassword, ""))

	session = must(c.Login(ctx, adasEmail, adasPassword, nil))
	newKey := must(session.UserKey())
	api = s.asSession(session)
	for _, id := range items {
		key, item := itemKey(newKey, id), api.get(ciphers+"/"+id).ok()
		assert.Equal(t, "scan.pdf", string(must(key.Decrypt(item.text("attachments.0.fileName")))))
		assert.Equal(t, fileKey, must(key.Unwrap(item.text("attachments.0.key"))))
		assert.Equal(t, content, s.follow(item.text("attachments.0.url")).ok().body)
	}
	moved := api.get("/api/sends/" + send.text("id")).ok()
	assert.Equal(t, "secret of a link", string(must(newKey.Decrypt(moved.text("key")))))
	assert.Equal(t, send.text("text.text"), moved.text("text.text"))
}

func TestTheGoClientGivesTheNewKeyOnlyToTrustedContacts(t *testing.T) {
	const emergency, bobsEmail = "/api/emergency-access/", "bob@example.com"
	s, ctx := start(t), t.Context()
	c, ada := s.goSession()
	require.NoError(t, c.Register(ctx, client.Registration{Email: bobsEmail, Password: adasPassword, KDF: cheapestKDF}))
	bob := must(c.Login(ctx, bobsEmail, adasPassword, nil))
	asAda, asBob := s.asSession(ada), s.asSession(bob)
	profile := asBob.get("/api/accounts/profile").ok()
	bobsKeys := vaultcrypto.KeyPair{
		PublicKey:           profile.text("accountKeys.publicKeyEncryptionKeyPair.publicKey"),
		EncryptedPrivateKey: profile.text("privateKey"),
	}
	fingerprint := must(bobsKeys.Fingerprint(profile.text("id")))
	asAda.post(emergency+"invite", obj{"email": "only.invited@example.com", "type": 0, "waitTimeDays": 7}).ok()
	grant := emergency + asAda.post(emergency+"invite", obj{"email": bobsEmail, "type": 0, "waitTimeDays": 7}).ok().text("id")
	asBob.post(grant+"/accept", obj{}).ok()
	asAda.post(grant+"/confirm", obj{"key": must(bobsKeys.Wrap(must(ada.UserKey())))}).ok()
	asBob.post(grant+"/initiate", obj{}).ok()
	asAda.post(grant+"/approve", obj{}).ok()

	contacts := must(ada.EmergencyContacts(ctx))
	require.Len(t, contacts, 1)
	assert.Equal(t, []string{bobsEmail, fingerprint}, []string{contacts[0].Email, contacts[0].Fingerprint})
	require.ErrorIs(t, ada.RotateKey(ctx, adasPassword, ""), client.ErrUntrustedContact)
	require.ErrorContains(t, ada.RotateKey(ctx, adasPassword, "", "some-other-five-word-phrase"), bobsEmail)
	require.NoError(t, ada.RotateKey(ctx, adasPassword, "", fingerprint))

	newKey := must(must(c.Login(ctx, adasEmail, adasPassword, nil)).UserKey())
	assert.Equal(t, newKey,
		must(bobsKeys.Unwrap(must(bob.UserKey()), asBob.post(grant+"/view", obj{}).ok().text("keyEncrypted"))))
}

// asSession makes plain requests as the Go client's account.
func (s *server) asSession(session *client.Session) caller {
	token := s.token(obj{"grant_type": "refresh_token", "client_id": "cli", "refresh_token": session.RefreshToken()}).
		ok().text("access_token")
	return s.withHeader("Authorization", "Bearer "+token)
}
