package api_test

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/pkg/client"
	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

const adasEmail, adasPassword = "ada@example.com", "correct horse ü "

var cheapestKDF = vaultcrypto.KDF{Type: vaultcrypto.Argon2id, Iterations: 2, Memory: 16, Parallelism: 1}

// must panics on an error that no test expects.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (s *server) goClient() *client.Client {
	return must(client.New(s.base+"/#/login", client.Options{}))
}

func (s *server) goSession() (*client.Client, *client.Session) {
	s.t.Helper()
	c, ctx := s.goClient(), s.t.Context()
	registration := client.Registration{Email: adasEmail, Password: adasPassword, Name: "Ada", KDF: cheapestKDF}
	err := c.Register(ctx, registration)
	if s.Mailbox != nil {
		require.ErrorIs(s.t, err, client.ErrVerificationMailed)
		registration.VerificationToken = s.linkIn(s.Mailbox.Take(s.t, adasEmail, "").Body, "finish-signup").Get("token")
		err = c.Register(ctx, registration)
	}
	require.NoError(s.t, err)
	session, err := c.Login(ctx, " Ada@example.com", adasPassword, nil)
	require.NoError(s.t, err)
	return c, session
}

func TestClientKeepsAVault(t *testing.T) {
	_, session := start(t, "URL=http://localhost:{port}/sub").goSession()
	ctx := t.Context()
	folder, err := session.SaveFolder(ctx, client.Folder{Name: "Work"})
	require.NoError(t, err)
	var saved []client.Item
	for i, item := range []client.Item{
		{Login: &client.Login{Password: "hunter2",
			URIs: []client.URI{{URI: "https://example.com", Match: new(client.MatchHost)}}}},
		{Notes: "a note", Reprompt: true, Fields: []client.Field{{Type: client.FieldHidden, Name: "PIN", Value: "1234"}}},
		{Card: &client.Card{Number: "4111"}, Favorite: true},
		{Identity: &client.Identity{SSN: "1"}, Archived: time.Date(2026, 1, 2, 0, 0, 0, 0, time.UTC)},
		{SSHKey: &client.SSHKey{PrivateKey: "a", PublicKey: "b", KeyFingerprint: "c"}},
		{BankAccount: &client.BankAccount{IBAN: "DE1"}},
		{DriversLicense: &client.DriversLicense{LicenseClass: "B"}},
		{Passport: &client.Passport{Surname: "Lovelace"}},
	} {
		item.Name, item.FolderID = "item", folder.ID
		stored, err := session.SaveItem(ctx, item)
		require.NoError(t, err)
		item.ID, item.Type, item.Created, item.Revised = stored.ID, client.ItemType(i+1), stored.Created, stored.Revised
		assert.EqualExportedValues(t, item, stored)
		saved = append(saved, stored)
	}

	var foreign struct{ ID string }
	require.NoError(t, session.Do(ctx, http.MethodPost, ciphers, loginItem(nil), &foreign))
	vault, err := session.Sync(ctx)
	require.NoError(t, err)
	assert.ElementsMatch(t, saved, vault.Items)
	assert.Equal(t, []client.Folder{folder}, vault.Folders)
	assert.ErrorIs(t, vault.Unreadable[foreign.ID], vaultcrypto.ErrDecrypt)

	login := saved[0]
	login.Login.Password = "new"
	edited, err := session.SaveItem(ctx, login)
	require.NoError(t, err)
	assert.Equal(t, login.Login, edited.Login)
	_, err = session.SaveItem(ctx, login)
	assert.ErrorIs(t, err, client.ErrStale)

	require.NoError(t, session.TrashItems(ctx, login.ID))
	assert.NotZero(t, must(session.Item(ctx, login.ID)).Trashed)
	require.NoError(t, session.RestoreItems(ctx, login.ID))
	require.NoError(t, session.DeleteFolder(ctx, folder.ID))
	restored := must(session.Item(ctx, login.ID))
	assert.Zero(t, restored.Trashed)
	assert.Empty(t, restored.FolderID)
	require.NoError(t, session.DeleteItems(ctx, login.ID))
	_, err = session.Item(ctx, login.ID)
	assert.ErrorIs(t, err, client.ErrNotFound)
}

func TestClientSessionsRenewResumeAndEnd(t *testing.T) {
	s := start(t)
	c, session := s.goSession()
	ctx := t.Context()
	apiKey := must(session.APIKey(ctx, adasPassword))
	byKey, resumed := must(c.LoginWithAPIKey(ctx, apiKey)), must(c.Resume(ctx, session.RefreshToken()))

	s.Advance(2 * time.Hour)
	for _, locked := range []*client.Session{byKey, resumed} {
		_, err := locked.Sync(ctx)
		assert.ErrorIs(t, err, client.ErrLocked)
		assert.ErrorIs(t, locked.Unlock(ctx, "wrong"), client.ErrWrongPassword)
		require.NoError(t, locked.Unlock(ctx, adasPassword))
		assert.Equal(t, must(session.UserKey()), must(locked.UserKey()))
	}

	assert.NotEqual(t, apiKey, must(session.RotateAPIKey(ctx, adasPassword)))
	_, err := c.LoginWithAPIKey(ctx, apiKey)
	assert.ErrorIs(t, err, client.ErrLoginRefused)
	require.NoError(t, session.Logout(ctx))
	for _, ended := range []*client.Session{session, resumed, byKey} {
		_, err := ended.Profile(ctx)
		assert.ErrorIs(t, err, client.ErrLoggedOut)
	}
}

func TestClientAccountChangesKeepTheVaultReadable(t *testing.T) {
	s := start(t, withMail)
	c, session := s.goSession()
	ctx, email, password := t.Context(), adasEmail, adasPassword
	item := must(session.SaveItem(ctx, client.Item{Name: "kept"}))
	after := func(err error) {
		t.Helper()
		require.NoError(t, err)
		require.ErrorIs(t, session.SetName(ctx, "Ada"), client.ErrLoggedOut)
		session, err = c.Login(ctx, email, password, nil)
		require.NoError(t, err)
		require.Equal(t, item, must(session.Item(ctx, item.ID)))
	}

	password = "new password"
	after(session.ChangePassword(ctx, adasPassword, password, "hint"))
	after(session.ChangeKDF(ctx, password, vaultcrypto.DefaultKDF()))
	assert.Equal(t, vaultcrypto.DefaultKDF(), must(c.Prelogin(ctx, email)))
	after(session.ChangeKDF(ctx, password, cheapestKDF))
	after(session.LogoutEverywhere(ctx, password))

	email = "new@example.com"
	require.NoError(t, session.RequestEmailChange(ctx, password, email))
	after(session.ChangeEmail(ctx, password, email, regexp.MustCompile(`(?m)^\w+$`).
		FindString(s.Mailbox.Take(t, email, "").Body)))
	require.NoError(t, session.SetName(ctx, "Countess"))
	assert.Equal(t, "Countess", must(session.Profile(ctx)).Name)

	require.NoError(t, session.DeleteAccount(ctx, password))
	_, err := c.Login(ctx, email, password, nil)
	assert.ErrorIs(t, err, client.ErrLoginRefused)
}

func TestClientSecondFactors(t *testing.T) {
	s := start(t)
	c, session := s.goSession()
	ctx, key := t.Context(), new(securityKey)
	create := func(options json.RawMessage) (json.RawMessage, error) {
		return must(key.Create(s.page(), options)).JSON(), nil
	}
	withKey := client.WithKey(func(options json.RawMessage) (json.RawMessage, error) {
		return must(key.Get(s.page(), options)).JSON(), nil
	})
	logIn := func(second client.SecondFactor) error {
		_, err := c.Login(ctx, adasEmail, adasPassword, second)
		return err
	}

	keys, err := session.AddFIDO2Key(ctx, adasPassword, "key", create)
	require.NoError(t, err)
	assert.ErrorIs(t, logIn(nil), client.ErrSecondFactorRequired)
	assert.ErrorIs(t, logIn(client.WithCode(client.RecoveryCode, "wrong")), client.ErrLoginRefused)
	remembering := must(c.Login(ctx, adasEmail, adasPassword,
		func(ctx context.Context, offered client.Providers) (client.Proof, error) {
			proof, err := withKey(ctx, offered)
			proof.Remember = true
			return proof, err
		}))
	assert.NoError(t, logIn(client.WithCode(client.Remembered, remembering.RememberToken())))

	require.NoError(t, session.RenameFIDO2Key(ctx, adasPassword, keys[0].ID, "renamed"))
	listed := must(session.FIDO2Keys(ctx, adasPassword))[0]
	assert.Equal(t, "renamed", listed.Name)
	assert.NotZero(t, listed.LastUsed)
	require.NoError(t, session.DeleteFIDO2Key(ctx, adasPassword, listed.ID))
	assert.NoError(t, logIn(nil))

	must(session.AddFIDO2Key(ctx, adasPassword, "key", create))
	assert.NoError(t, logIn(client.WithCode(client.RecoveryCode, must(session.RecoveryCode(ctx, adasPassword)))))
}

func TestClientReportsRefusals(t *testing.T) {
	s := start(t, limiterOn, "SIGNUPS=invite")
	c, ctx := s.goClient(), t.Context()
	registration := client.Registration{Email: adasEmail, Password: adasPassword, KDF: cheapestKDF}
	assert.ErrorContains(t, c.Register(ctx, registration), "needs an invitation")
	registration.InvitationToken = s.invite("")["invitationToken"].(string)
	require.NoError(t, c.Register(ctx, registration))

	triesUntilLimited(t, func(int) reply { return s.token(s.newUser("ada").guess()) })
	_, err := c.Login(ctx, adasEmail, adasPassword, nil)
	assert.ErrorIs(t, err, client.ErrRateLimited)
	refusal, ok := errors.AsType[*client.Error](err)
	require.True(t, ok)
	assert.Positive(t, refusal.RetryAfter)
}
