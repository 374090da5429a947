package api_test

import (
	"errors"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
)

const emergencyRoot = "/api/emergency-access/"

func (u *user) inviteContact(email string, kind int) string {
	return u.post(emergencyRoot+"invite", obj{"email": email, "type": kind, "waitTimeDays": 2}).ok().text("id")
}

func (u *user) addEmergencyContact() string {
	return u.inviteContact(uuid.NewString()+"@example.com", 0)
}

// entrust takes a new emergency access as far as a status, on a server without mail, and returns its path.
func (u *user) entrust(contact *user, kind, status int) string {
	path := emergencyRoot + u.inviteContact(contact.email, kind)
	for i, step := range []string{"/accept", "/confirm", "/initiate", "/approve"}[:status] {
		[]*user{contact, u}[i%2].post(path+step, obj{"key": sharedKey()}).ok()
	}
	return path
}

func TestEmergencyStepsNeedTheRightPartyAndStatus(t *testing.T) {
	s := start(t)
	owner, contact, stranger := s.signUp("owner"), s.signUp("contact"), s.signUp("stranger")
	body := obj{"key": sharedKey(), "type": 0, "waitTimeDays": 3}
	always := []int{0, 1, 2, 3, 4}
	for _, step := range []struct {
		method, path string
		kind         int
		allowed      map[*user][]int
	}{
		{"GET", "", 0, map[*user][]int{owner: always}},
		{"PUT", "", 0, map[*user][]int{owner: always}},
		{"DELETE", "", 0, map[*user][]int{owner: always, contact: always}},
		{"POST", "/reinvite", 0, map[*user][]int{owner: {0}}},
		{"POST", "/accept", 0, map[*user][]int{contact: {0}}},
		{"POST", "/confirm", 0, map[*user][]int{owner: {1}}},
		{"POST", "/initiate", 0, map[*user][]int{contact: {2}}},
		{"POST", "/approve", 0, map[*user][]int{owner: {3}}},
		{"POST", "/reject", 0, map[*user][]int{owner: {3, 4}}},
		{"POST", "/view", 0, map[*user][]int{contact: {4}}},
		{"POST", "/view", 1, nil},
		{"POST", "/takeover", 1, map[*user][]int{contact: {4}}},
		{"POST", "/takeover", 0, nil},
		{"GET", "/policies", 1, map[*user][]int{contact: {4}}},
	} {
		for _, status := range always {
			for _, who := range []*user{owner, contact, stranger} {
				path := owner.entrust(contact, step.kind, status)
				got := who.do(step.method, path+step.path, body)
				require.Less(t, got.status, http.StatusInternalServerError)
				require.Equal(t, slices.Contains(step.allowed[who], status), got.status == http.StatusOK,
					"%s %s by %s in %d", step.method, step.path, who.email, status)
				owner.delete(path, nil)
			}
		}
	}
}

func TestEmergencyAccessByMailIsGrantedAfterTheWait(t *testing.T) {
	s := start(t, withMail)
	owner := s.signUp("owner")
	item := owner.addItem(nil)
	path := emergencyRoot + owner.inviteContact("contact@example.com", 0)
	link := s.linkIn(s.Mailbox.Take(t, "contact@example.com", "You are invited as an emergency contact").Body, "accept-emergency")
	require.Equal(t, path, emergencyRoot+link.Get("id"))
	token := link.Get("token")
	contact := s.signUp("contact")
	contact.post(path+"/accept", obj{}).refused("token")
	owner.get("/api/users/" + contact.id + "/public-key").is(http.StatusNotFound)
	contact.post(path+"/accept", obj{"token": token}).ok()
	owner.get("/api/users/" + contact.id + "/public-key").ok().has(obj{"publicKey": keyPair().PublicKey})
	key := sharedKey()
	owner.post(path+"/confirm", obj{"key": key}).ok()
	contact.post(path+"/initiate", nil).ok()
	s.Mailbox.Take(t, owner.email, "Emergency access was requested")

	s.Advance(25 * time.Hour)
	require.NoError(t, s.RunJobs(t.Context()))
	s.Mailbox.Take(t, owner.email, "A request for emergency access is waiting")
	contact.logIn().post(path+"/view", nil).refused("requested")
	s.Advance(24 * time.Hour)
	failures := make(chan error)
	for range 2 {
		go func() { failures <- s.RunJobs(t.Context()) }()
	}
	require.NoError(t, errors.Join(<-failures, <-failures))
	var grants int64
	require.NoError(t, s.Core.DB.Read(t.Context()).Model(&store.Activity{}).
		Where(`"Kind" = ?`, "emergency-access-granted").Count(&grants).Error)
	require.EqualValues(t, 1, grants)
	require.Equal(t, []any{item}, contact.logIn().post(path+"/view", nil).ok().has(obj{"keyEncrypted": key}).
		pluck("ciphers", "id"))
}

func TestEmergencyTakeoverLeavesOnlyTheNewPassword(t *testing.T) {
	s := start(t)
	owner, contact := s.signUp("owner"), s.signUp("contact")
	apiKey := owner.post("/api/accounts/api-key", owner.proof(nil)).ok().text("apiKey")
	owner.addAuthenticatorApp()
	body := obj{"newMasterPasswordHash": "new", "key": owner.wrapped}
	path := owner.entrust(contact, 0, 4)
	contact.post(path+"/password", body).refused("other kind")
	owner.put(path, obj{"type": 1, "waitTimeDays": 2}).ok()
	owner.post(path+"/password", body).is(http.StatusNotFound)
	contact.post(path+"/password", body).ok()
	owner.requireLoggedOut()
	owner.grant(nil).is(http.StatusBadRequest)
	owner.apiKeyGrant(apiKey).is(http.StatusBadRequest)
	owner.grant(obj{"password": "new"}).ok()
	contact.post(path+"/password", body).refused("confirmed")
}

func TestEmergencyAccessBindsARotationAndEndsWithEitherAccount(t *testing.T) {
	s := start(t)
	alice, bob := s.signUp("alice"), s.signUp("bob")
	alice.entrust(bob, 0, 2)
	bob.entrust(alice, 0, 2)
	alice.prepareRotation().send().refused("emergency contacts")
	bob.delete("/api/accounts", bob.proof(nil)).ok()
	require.Empty(t, alice.get(emergencyRoot+"trusted").ok().list("data"))
	require.Empty(t, alice.get(emergencyRoot+"granted").ok().list("data"))
}

func TestEmergencyContactGetsTheRotatedKey(t *testing.T) {
	s := start(t)
	owner, contact, key := s.signUp("owner"), s.signUp("contact"), sharedKey()
	path, r := owner.entrust(contact, 0, 4), owner.prepareRotation()
	owner.post(rotationPath, with(r.proof, obj{"accountKeys": r.pair, "accountUnlockData": obj{
		"masterPasswordUnlockData":  r.password,
		"emergencyAccessUnlockData": []obj{{"id": strings.TrimPrefix(path, emergencyRoot), "keyEncrypted": key}},
	}})).ok()
	contact.post(path+"/view", nil).ok().has(obj{"keyEncrypted": key})
}
