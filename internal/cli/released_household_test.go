package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"mime/multipart"
	"net/http"
	"net/url"
	"strconv"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/pquerna/otp/totp"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/server/servertest"
	"github.com/fidovault/fidovault/pkg/authenticator"
	"github.com/fidovault/fidovault/pkg/client"
	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

const (
	memberEmail      = "bob@example.com"
	fileText         = "the deeds of the house"
	appKey           = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ"
	authenticatorApp = client.Provider(0)
)

type object = map[string]any

var cheapestKDF = vaultcrypto.KDF{Type: vaultcrypto.Argon2id, Iterations: 2, Memory: 16, Parallelism: 1}

// household is two people who use every feature that keeps data.
type household struct {
	t        *testing.T
	server   *servertest.Server
	client   *client.Client
	ada, bob *client.Session
}

// settle fills a server, and returns the owner's recovery code.
func settle(t *testing.T, server *servertest.Server) (recoveryCode string) {
	ctx := t.Context()
	h := household{t: t, server: server, client: must(client.New(server.URL, client.Options{}))}
	h.ada, h.bob = h.signUp(ownerEmail), h.signUp(memberEmail)
	folder := must(h.ada.SaveFolder(ctx, client.Folder{Name: "Money"}))
	bank := must(h.ada.SaveItem(ctx, client.Item{Name: "Bank", FolderID: folder.ID, Login: &client.Login{Password: "hunter2"}}))
	h.attach(bank)
	h.attach(h.share())
	h.send()
	h.entrust()
	h.do(h.ada, http.MethodPut, "/api/settings/domains", object{"equivalentDomains": [][]string{{"example.com", "example.org"}}})
	h.addFactors()
	h.addRowsOfOutsideServices()
	return must(h.ada.RecoveryCode(ctx, ownerPassword))
}

func (h household) signUp(email string) *client.Session {
	registration := client.Registration{Email: email, Password: ownerPassword, Hint: "a horse", KDF: cheapestKDF}
	require.NoError(h.t, h.client.Register(h.t.Context(), registration))
	return must(h.client.Login(h.t.Context(), email, ownerPassword, nil))
}

type answer struct{ ID, URL, Key, PublicKey string }

func (h household) do(as *client.Session, method, path string, body any) (reply answer) {
	h.t.Helper()
	require.NoError(h.t, as.Do(h.t.Context(), method, path, body, &reply))
	return reply
}

func (h household) share() client.Item {
	ctx := h.t.Context()
	home := must(h.ada.CreateOrganization(ctx, "Home", "Shared")).ID
	path, grants := "/api/organizations/"+home, []client.Grant{{ID: must(h.ada.Collections(ctx, home))[0].ID}}
	member := must(h.ada.Invite(ctx, home, memberEmail, client.Terms{}))
	require.NoError(h.t, h.bob.AcceptInvitation(ctx, must(h.ada.InvitationLink(ctx, home, member))))
	require.NoError(h.t, h.ada.ConfirmMember(ctx, home, member, must(h.bob.Fingerprint(ctx))))
	h.do(h.ada, http.MethodPost, path+"/groups", object{"name": "Family", "users": []string{member}, "collections": grants})
	h.do(h.ada, http.MethodPut, path+"/policies/"+strconv.Itoa(access.PolicyNoPersonalExport), object{"enabled": true})
	return must(h.ada.SaveItem(ctx, client.Item{
		Name: "Router", Favorite: true, Login: &client.Login{Password: "swordfish"},
		OrganizationID: home, CollectionIDs: []string{grants[0].ID},
	}))
}

// itemKey returns the key that an item's attachments are under.
func itemKey(t *testing.T, session *client.Session, organization, wrapped string) vaultcrypto.Key {
	key := must(session.UserKey())
	if organization != "" {
		key = must(session.OrganizationKey(t.Context(), organization))
	}
	if wrapped != "" {
		key = must(key.Unwrap(wrapped))
	}
	return key
}

func (h household) attach(item client.Item) {
	path := "/api/ciphers/" + item.ID
	key, fileKey := itemKey(h.t, h.ada, item.OrganizationID, h.do(h.ada, http.MethodGet, path, nil).Key), vaultcrypto.NewKey()
	content := fileKey.Encrypt([]byte(fileText))
	h.upload(h.do(h.ada, http.MethodPost, path+"/attachment/v2", object{
		"key": key.Wrap(fileKey), "fileName": key.Encrypt([]byte("deeds.txt")), "fileSize": len(content),
	}).URL, content)
}

func (h household) send() {
	key := vaultcrypto.NewKey()
	content := key.Encrypt([]byte(fileText))
	body := object{
		"key": must(h.ada.UserKey()).Wrap(key), "name": key.Encrypt([]byte("Deeds")),
		"deletionDate": time.Now().Add(time.Hour),
	}
	body["type"], body["text"] = 0, object{"text": content}
	h.do(h.ada, http.MethodPost, "/api/sends", body)
	body["type"], body["text"], body["file"], body["fileLength"] = 1, nil, object{"fileName": body["name"]}, len(content)
	h.upload(h.server.URL+"/api"+h.do(h.ada, http.MethodPost, "/api/sends/file/v2", body).URL, content)
	// No client may ask for a Send that lasts as long as these files must.
	h.write(func(tx *gorm.DB) error {
		return tx.Exec(`UPDATE "Send" SET "DeletionDate" = ?`, time.Date(2999, 1, 1, 0, 0, 0, 0, time.UTC)).Error
	})
}

func (h household) upload(link, content string) {
	var token struct {
		Access string `json:"access_token"`
	}
	refresh := url.Values{"grant_type": {"refresh_token"}, "refresh_token": {h.ada.RefreshToken()}}
	require.NoError(h.t, h.client.Do(h.t.Context(), http.MethodPost, "/identity/connect/token", refresh, &token))
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	require.NoError(h.t, form.WriteField("data", content))
	require.NoError(h.t, form.Close())
	request := must(http.NewRequestWithContext(h.t.Context(), http.MethodPost, link, &body))
	request.Header = http.Header{"Authorization": {"Bearer " + token.Access}, "Content-Type": {form.FormDataContentType()}}
	response, err := http.DefaultClient.Do(request)
	require.NoError(h.t, err)
	defer response.Body.Close()
	require.Equal(h.t, http.StatusOK, response.StatusCode)
}

func (h household) entrust() {
	const root = "/api/emergency-access/"
	path := root + h.do(h.ada, http.MethodPost, root+"invite", object{"email": memberEmail, "type": 0, "waitTimeDays": 7}).ID
	contact := vaultcrypto.KeyPair{PublicKey: h.do(h.bob, http.MethodGet, "/api/accounts/keys", nil).PublicKey}
	require.NoError(h.t, h.bob.Do(h.t.Context(), http.MethodPost, path+"/accept", object{}, nil))
	wrappedKey := must(contact.Wrap(must(h.ada.UserKey())))
	require.NoError(h.t, h.ada.Do(h.t.Context(), http.MethodPost, path+"/confirm", object{"key": wrappedKey}, nil))
}

func (h household) addFactors() {
	ctx, page := h.t.Context(), authenticator.Caller{Origin: h.server.URL}
	create := func(key *authenticator.Authenticator) client.Ceremony {
		return func(options json.RawMessage) (json.RawMessage, error) {
			return must(key.Create(page, options)).JSON(), nil
		}
	}
	key := new(authenticator.Authenticator)
	must(h.ada.AddFIDO2Key(ctx, ownerPassword, "Key", create(key)))
	must(h.ada.AddPasskey(ctx, ownerPassword, "Phone", create(&authenticator.Authenticator{UserVerified: true, PRF: true})))
	hash := must(vaultcrypto.DeriveMasterKey(ownerPassword, ownerEmail, cheapestKDF)).PasswordHash(ownerPassword)
	h.do(h.ada, http.MethodPut, "/api/two-factor/authenticator", object{
		"masterPasswordHash": hash, "key": appKey, "token": must(totp.GenerateCode(appKey, h.server.Now())),
	})
	must(h.client.Login(ctx, ownerEmail, ownerPassword, func(_ context.Context, offered client.Providers) (client.Proof, error) {
		assertion := string(must(key.Get(page, offered[client.FIDO2])).JSON())
		return client.Proof{Provider: client.FIDO2, Token: assertion, Remember: true}, nil
	}))
}

func (h household) addRowsOfOutsideServices() {
	h.write(func(tx *gorm.DB) error {
		var phone store.Device
		return errors.Join(
			tx.Take(&phone).Error,
			tx.Create(&store.PushDevice{
				ID: phone.ID, OwnerID: phone.UserID, Identifier: phone.Identifier, Token: "token", Revision: uuid.New(),
			}).Error,
			tx.Create(&store.SsoLink{
				ID: uuid.New(), UserID: phone.UserID, IdentityHash: make([]byte, 32),
				Issuer: "https://login.example.com", Subject: "1", CreationDate: tx.NowFunc(),
			}).Error,
		)
	})
}

func (h household) write(work func(tx *gorm.DB) error) {
	require.NoError(h.t, h.server.Core.DB.Write(h.t.Context(), work))
}
