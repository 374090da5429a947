package api_test

import (
	"net/http"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func inHours(hours int) string {
	return time.Now().Add(time.Duration(hours) * time.Hour).Format(time.RFC3339)
}

func textSend(changes obj) obj {
	return with(obj{"type": 0, "key": enc("key"), "name": enc("name"), "text": obj{"text": enc("text")},
		"deletionDate": inHours(48)}, changes)
}

func (u *user) addSend(changes obj) string {
	u.t.Helper()
	return u.post("/api/sends", textSend(changes)).ok().text("id")
}

// addFileSend leaves the upload of four bytes pending.
func (u *user) addFileSend(changes obj) (id, fileID string) {
	u.t.Helper()
	begun := u.post("/api/sends/file/v2",
		textSend(with(obj{"type": 1, "fileLength": 4, "file": obj{"fileName": enc("file")}}, changes))).ok()
	return begun.text("sendResponse.id"), begun.text("sendResponse.file.id")
}

func (s *server) sendGrant(id string, proof obj) reply {
	return s.token(with(obj{"grant_type": "send_access", "client_id": "send", "scope": "api.send.access", "send_id": id}, proof))
}

func (s *server) sendRecipient(id string, proof obj) caller {
	s.t.Helper()
	return s.withHeader("Authorization", "Bearer "+s.sendGrant(id, proof).ok().text("access_token"))
}

func (r reply) sendRefusal(kind string) {
	r.t.Helper()
	r.is(http.StatusBadRequest).has(obj{"send_access_error_type": kind})
}

func TestASendOpensInBothGenerationsUntilItIsDeleted(t *testing.T) {
	s := start(t)
	u, body := s.signUp("ada"), textSend(nil)
	made := u.post("/api/sends", body).ok().has(obj{"hideEmail": false, "disabled": false, "accessCount": 0, "authType": 2})
	require.Equal(t, false, made.at("text.hidden"))
	require.Equal(t, []any{made.text("id")}, u.sync().pluck("sends", "id"))
	path, accessID := "/api/sends/"+made.text("id"), made.text("accessId")

	recipient := s.sendRecipient(accessID, nil)
	for _, opened := range []reply{recipient.post("/api/sends/access", nil), s.post("/api/sends/access/"+accessID, obj{})} {
		opened.ok().has(obj{"name": body["name"], "creatorIdentifier": u.email})
		require.NotContains(t, string(opened.body), body["key"])
	}
	recipient.get("/api/sync").is(http.StatusUnauthorized)
	u.post("/api/sends/access", nil).is(http.StatusUnauthorized)

	u.put(path, textSend(obj{"hideEmail": true})).ok().has(obj{"accessCount": 2})
	require.NotContains(t, string(recipient.post("/api/sends/access", nil).ok().body), u.email)
	u.put(path, textSend(obj{"disabled": true})).ok()
	recipient.post("/api/sends/access", nil).is(http.StatusNotFound)
	u.delete(path, nil).ok()
	s.sendGrant(accessID, nil).sendRefusal("send_id_invalid")
}

func TestASendPasswordSurvivesEditsAndIsLimited(t *testing.T) {
	s := start(t, "RATE_LIMIT_ENABLED=true")
	u := s.signUp("ada")
	id := u.addSend(obj{"password": "right"})
	path := "/api/sends/" + id
	u.put(path, textSend(obj{"authType": 1, "password": u.get(path).text("password")})).ok()
	u.put(path, textSend(nil)).ok()
	s.sendGrant(id, nil).sendRefusal("password_hash_b64_required")
	s.post("/api/sends/access/"+id, obj{}).is(http.StatusUnauthorized)
	s.post("/api/sends/access/"+id, obj{"password": "right"}).ok()

	recipient := s.sendRecipient(id, obj{"password_hash_b64": "right"})
	u.put(path, textSend(obj{"authType": 1, "password": "new"})).ok()
	recipient.post("/api/sends/access", nil).is(http.StatusUnauthorized)
	for range 5 {
		s.sendGrant(id, obj{"password_hash_b64": "right"}).sendRefusal("password_hash_b64_invalid")
		s.post("/api/sends/access/"+id, obj{"password": "right"}).refused("Invalid password")
	}
	s.sendGrant(id, obj{"password_hash_b64": "new"}).is(http.StatusTooManyRequests)
	u.put(path+"/remove-password", nil).ok()
	s.sendGrant(id, nil).ok()
}

func TestASendCodeIsForOneRecipientAndOneUse(t *testing.T) {
	s := start(t, withMail)
	id := s.signUp("ada").addSend(obj{"authType": 0, "emails": " Bob@Example.com; eve@example.com,"})
	s.sendGrant(id, nil).sendRefusal("email_required")
	s.post("/api/sends/access/"+id, obj{}).refused("email verification")
	for _, email := range []string{"stranger@example.com", "BOB@example.com "} {
		s.sendGrant(id, obj{"email": email}).sendRefusal("email_and_otp_required")
	}
	code := regexp.MustCompile(`\d{6}`).FindString(s.Mailbox.Take(t, "bob@example.com", "Your code to open a Send").Body)
	s.sendGrant(id, obj{"email": "eve@example.com", "otp": code}).sendRefusal("email_and_otp_required")
	s.sendRecipient(id, obj{"email": "bob@example.com", "otp": code}).post("/api/sends/access", nil).ok()
	s.sendGrant(id, obj{"email": "bob@example.com", "otp": code}).sendRefusal("email_and_otp_required")
	for _, mail := range s.Mailbox.All() {
		require.NotEqual(t, "stranger@example.com", mail.To)
	}
}

func TestASendAccessLimitHoldsUnderARace(t *testing.T) {
	s := start(t)
	u := s.signUp("ada")
	text := u.addSend(obj{"maxAccessCount": 3})
	require.Equal(t, map[int]int{200: 3, 404: 13}, race(16, func(int) reply { return s.post("/api/sends/access/"+text, obj{}) }))

	id, file := u.addFileSend(obj{"maxAccessCount": 2})
	s.sendGrant(id, nil).sendRefusal("send_id_invalid")
	u.upload("/api/sends/"+id+"/file/"+file, []byte("data")).ok()
	require.Contains(t, string(u.sync().body), `"size":"4"`)
	recipient := s.sendRecipient(id, nil)
	require.Equal(t, file, recipient.post("/api/sends/access", nil).ok().text("file.id"))
	recipient.post("/api/sends/access/file/"+text, nil).is(http.StatusNotFound)
	link := s.post("/api/sends/"+id+"/access/file/"+file, obj{}).ok().text("url")
	require.Equal(t, map[int]int{200: 1, 404: 7}, race(8, func(int) reply {
		return recipient.post("/api/sends/access/file/"+file, nil)
	}))
	require.Equal(t, "data", string(s.follow(link).ok().body))
	u.delete("/api/sends/"+id, nil).ok()
	s.follow(link).is(http.StatusNotFound)
}

func TestASendExpiresAndIsSweptByAnyNumberOfProcesses(t *testing.T) {
	s := start(t)
	u := s.signUp("ada")
	expired, due := u.addSend(obj{"expirationDate": inHours(1)}), u.addSend(obj{"deletionDate": inHours(1)})
	s.Advance(2 * time.Hour)
	s.sendGrant(expired, nil).sendRefusal("send_id_invalid")
	s.sendGrant(due, nil).sendRefusal("send_id_invalid")
	results := make(chan error)
	for range 3 {
		go func() { results <- s.Features.Sends.Sweep(t.Context()) }()
	}
	for range 3 {
		require.NoError(t, <-results)
	}
	require.Equal(t, []any{expired}, u.logIn().sync().pluck("sends", "id"))
}

func TestASendWithBadInputIsRefusedByName(t *testing.T) {
	u := start(t).signUp("ada")
	u.unchangedBy(func() {
		for cause, changes := range map[string]obj{
			"without a MAC": {"name": withoutMAC()}, "key is required": {"key": nil}, "text is required": {"text": nil},
			"31 days": {"deletionDate": inHours(800)}, "in the past": {"expirationDate": inHours(-1)}, "not type 2": {"type": 2},
			"access count": {"maxAccessCount": 0}, "password is required": {"authType": 1},
			"send mail": {"emails": "bob@example.com"},
		} {
			u.post("/api/sends", textSend(changes)).refused(cause)
		}
	})
}

func TestASendMustBePartOfARotation(t *testing.T) {
	s := start(t)
	u, key := s.signUp("ada"), enc("new key")
	id := u.addSend(nil)
	rotate := func(sends ...obj) reply {
		return u.post("/api/accounts/key-management/rotate-user-account-keys", obj{
			"oldMasterKeyAuthenticationHash": u.hash,
			"accountUnlockData": obj{"masterPasswordUnlockData": obj{
				"kdfType": 0, "kdfIterations": 600_000, "email": u.email, "masterKeyAuthenticationHash": u.hash,
				"masterKeyEncryptedUserKey": enc("user key"),
			}},
			"accountKeys": obj{"userKeyEncryptedAccountPrivateKey": enc("private key"), "accountPublicKey": keyPair().PublicKey},
			"accountData": obj{"sends": sends},
		})
	}
	u.unchangedBy(func() { rotate().refused("account's Sends") })
	rotate(obj{"id": id, "key": key}).ok()
	u.logIn().get("/api/sends/" + id).ok().has(obj{"key": key})
	s.sendGrant(id, nil).ok()
}
