package faults_test

import (
	"bytes"
	"crypto/rand"
	"maps"
	"net/url"
	"slices"
	"strings"
	"sync"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

const (
	itemsPath    = "/api/ciphers"
	importPath   = "/api/ciphers/import"
	rotationPath = "/api/accounts/key-management/rotate-user-account-keys"
	registerPath = "/identity/accounts/register"

	// A multipart form around one file.
	formType  = "multipart/form-data; boundary=boundary"
	formStart = "--boundary\r\nContent-Disposition: form-data; name=\"data\"; filename=\"file\"\r\n\r\n"
	formEnd   = "\r\n--boundary--\r\n"
)

// The server can open no key, so all accounts share one set.
var (
	userKey = vaultcrypto.NewKey()
	keyPair = sync.OnceValue(func() vaultcrypto.KeyPair { return must(vaultcrypto.NewKeyPair(userKey)) })
	secret  = filler(0)
)

// filler returns new ciphertext of about that length.
func filler(length int) string { return userKey.Encrypt(make([]byte, length*3/4)) }

func merge(base, changes obj) obj {
	merged := maps.Clone(base)
	maps.Copy(merged, changes)
	return merged
}

// account is a user on one device. As a caller it carries the access token of its last login.
type account struct {
	caller
	email, hash, device, refreshToken string
}

func (c caller) newAccount() *account {
	return &account{caller: c, email: uuid.NewString() + "@example.com", hash: rand.Text(), device: uuid.NewString()}
}

func (c caller) signUp() *account {
	c.t.Helper()
	a := c.newAccount()
	a.register(nil).ok()
	return a.logIn()
}

func (a *account) register(changes obj) reply {
	return a.post(registerPath, merge(obj{
		"email": a.email, "masterPasswordHash": a.hash, "key": secret, "kdf": 0, "kdfIterations": 600_000, "keys": keyPair(),
	}, changes))
}

// grant tries a password login, with some fields changed.
func (a *account) grant(changes url.Values) reply {
	form := url.Values{
		"grant_type": {"password"}, "username": {a.email}, "password": {a.hash}, "scope": {"api offline_access"},
		"client_id": {"cli"}, "deviceType": {"25"}, "deviceIdentifier": {a.device},
	}
	maps.Copy(form, changes)
	return a.token(form)
}

func (a *account) logIn() *account {
	a.t.Helper()
	granted := a.grant(nil).ok()
	a.caller, a.refreshToken = a.with("Authorization", "Bearer "+granted.text("access_token")), granted.text("refresh_token")
	return a
}

func (a *account) refresh() reply {
	return a.token(url.Values{"grant_type": {"refresh_token"}, "client_id": {"cli"}, "refresh_token": {a.refreshToken}})
}

// at is the same session on another server.
func (a *account) at(other *process) *account {
	moved := *a
	moved.address = other.address
	return &moved
}

type entry struct {
	ID, Name, RevisionDate string
	DeletedDate            *string
	Attachments            []struct{ ID, URL string }
}

type vault struct {
	Profile                       struct{ Key, PrivateKey string }
	Ciphers, Folders, Collections []entry
}

func (a *account) sync() vault {
	a.t.Helper()
	return decode[vault](a.get("/api/sync").ok())
}

func item(changes obj) obj { return merge(obj{"type": 2, "name": secret}, changes) }

func (a *account) addItem() string {
	a.t.Helper()
	return a.post(itemsPath, item(nil)).ok().text("id")
}

// batch is an import of one folder and of items with notes of about that length.
func batch(name string, items, length int) obj {
	return obj{"folders": []obj{{"name": name}},
		"ciphers": slices.Repeat([]obj{item(obj{"name": name, "notes": filler(length)})}, items)}
}

// rotation replaces the account's keys and every name with one new ciphertext.
func (a *account) rotation(of vault, name, notes string) obj {
	rotate := func(entries []entry) []obj {
		return times(len(entries), func(i int) obj {
			return item(obj{"id": entries[i].ID, "name": name, "notes": notes, "lastKnownRevisionDate": entries[i].RevisionDate})
		})
	}
	return obj{
		"oldMasterKeyAuthenticationHash": a.hash,
		"accountKeys":                    obj{"userKeyEncryptedAccountPrivateKey": name, "accountPublicKey": keyPair().PublicKey},
		"accountData":                    obj{"ciphers": rotate(of.Ciphers), "folders": rotate(of.Folders)},
		"accountUnlockData": obj{"masterPasswordUnlockData": obj{
			"kdfType": 0, "kdfIterations": 600_000, "email": a.email, "masterKeyAuthenticationHash": a.hash,
			"masterKeyEncryptedUserKey": name,
		}},
	}
}

func (a *account) announceFile(item string, size int) reply {
	return a.post(itemsPath+"/"+item+"/attachment/v2", obj{"key": secret, "fileName": secret, "fileSize": size})
}

// reserveFile returns the path to which a new item's attachment is uploaded.
func (a *account) reserveFile(size int) string {
	a.t.Helper()
	return strings.TrimPrefix(a.announceFile(a.addItem(), size).ok().text("url"), publicURL)
}

func (a *account) upload(path string, content []byte) reply {
	return a.with("Content-Type", formType).
		post(path, bytes.NewReader(slices.Concat([]byte(formStart), content, []byte(formEnd))))
}

func (a *account) holdUpload(path string, start []byte) {
	a.with("Content-Type", formType).hold(path, append([]byte(formStart), start...))
}

// files downloads every attachment that a sync shows.
func (a *account) files() (contents [][]byte) {
	a.t.Helper()
	for _, item := range a.sync().Ciphers {
		for _, file := range item.Attachments {
			contents = append(contents, a.get(strings.TrimPrefix(file.URL, publicURL)).ok().body)
		}
	}
	return contents
}

func randomBytes(size int) []byte {
	content := make([]byte, size)
	rand.Read(content)
	return content
}

// sameFiles compares in any order, and prints no content.
func sameFiles(got [][]byte, want ...[]byte) bool {
	slices.SortFunc(got, bytes.Compare)
	slices.SortFunc(want, bytes.Compare)
	return slices.EqualFunc(got, want, bytes.Equal)
}
