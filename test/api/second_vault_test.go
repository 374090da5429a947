package api_test

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// withACopy returns the setting that serves a stand-in for Bitwarden's web vault.
func withACopy(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "index.html"), []byte("a copy"), 0o600))
	return "WEB_VAULT_DIR=" + dir
}

func (u *user) grantInBitwardensVault() reply {
	return u.server.withHeader("Bitwarden-Client-Name", "web").token(with(u.loginForm(), inWebVault))
}

func TestBitwardensWebVaultSendsAUserToOursToEnrol(t *testing.T) {
	s := start(t, withACopy(t), "POLICY_REQUIRE=fido2")
	ada, advice := s.signUpToEnrol("ada"), "Log in at "+s.URL+"/fidovault to set it up."
	for _, answer := range []reply{ada.grantInBitwardensVault(), ada.grant(nil)} {
		answer.sentToWebVault()
		assert.Contains(t, answer.text("ErrorModel.Message"), advice)
	}
	ada.get("/api/sync").refused(advice)

	ada.addKey(new(securityKey)) // the refusals have not ended the session that enrols
	ada.grantInBitwardensVault().asksForKey()
}

func TestWithoutACopyEveryWebClientMayEnrol(t *testing.T) {
	s := start(t, "POLICY_REQUIRE=fido2")
	ada := s.signUpToEnrol("ada")
	ada.grant(nil).refused("Log in at " + s.URL + "/ to set it up.")
	ada.grantInBitwardensVault().ok().has(obj{"EnrolmentRequired": true})
}

func TestRefusalsNameOurVaultForWhatBitwardensCannotDo(t *testing.T) {
	s := start(t, withACopy(t))
	ada, ours := s.signUp("ada"), s.URL+"/fidovault"
	ada.grantInBitwardensVault().ok()
	ada.post("/api/organizations/licenses/self-hosted", nil).refused(ours + "#/organizations")
	acme := ada.foundTeam()
	ada.post(acme.path+"/users/"+acme.invite("bob@example.com", nil)+"/reinvite", nil).refused(ours)
	s.outliveProof()
	ada.post(emergencyRoot+"invite", obj{"email": "bob@example.com", "type": 1, "waitTimeDays": 1}).
		failsCheck("proof").refused(ours)
}

func TestMailLeadsToOurVaultOnlyWhereBitwardensLacksTheScreen(t *testing.T) {
	s := start(t, withACopy(t), withMail)
	owner, contact := s.signUp("owner"), s.signUp("contact")
	path := emergencyRoot + owner.inviteContact(contact.email, 0)
	token := s.linkIn(s.Mailbox.Take(t, contact.email, "").Body, "accept-emergency").Get("token")
	contact.post(path+"/accept", obj{"token": token}).ok()
	owner.post(path+"/confirm", obj{"key": sharedKey()}).ok()
	contact.post(path+"/initiate", nil).ok()
	assert.Contains(t, s.Mailbox.Take(t, owner.email, "was requested").Body, s.URL+"/fidovault#/reject-emergency-access?")
}

func TestOnlyTheWebVaultGetsASignOnAtTheSecondConnector(t *testing.T) {
	s := startSSO(t, withACopy(t))
	next := func(client string) string {
		request := obj{"client_id": client, "redirect_uri": s.URL + "/fidovault-sso-connector.html"}
		return s.authorize("verifier", request).is(http.StatusFound).location().String()
	}
	assert.True(t, strings.HasPrefix(next("web"), s.provider.URL))
	for _, client := range []string{"browser", "desktop", "cli", "mobile"} {
		assert.Equal(t, s.URL+"/fidovault#/sso?error=redirect", next(client), client)
	}
}
