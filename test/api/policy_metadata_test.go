package api_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/mds/mdstest"
	"github.com/fidovault/fidovault/internal/server/servertest"
	"github.com/fidovault/fidovault/pkg/authenticator"
)

// alliance publishes metadata on loopback about one maker's models: blue at level 2, red at level 1, and a U2F key.
type alliance struct {
	*mdstest.Service
	root, maker    *mdstest.Authority
	rootFile       string
	blue, red, u2f mdstest.Entry
	u2fAttester    *authenticator.Attester
	number         int
}

func startAlliance(t *testing.T) *alliance {
	a := &alliance{Service: mdstest.Serve(t, nil), root: mdstest.NewRoot(t), maker: mdstest.NewRoot(t)}
	attester, keyID := a.maker.U2FAttester()
	a.rootFile, a.u2fAttester = mdstest.File(t, a.root.PEM()), attester
	a.blue = mdstest.Entry{Name: "Blue key", AAGUID: blueModel, Root: a.maker.Certificate,
		Reports: mdstest.History("FIDO_CERTIFIED_L2")}
	a.red = mdstest.Entry{Name: "Red key", AAGUID: redModel, Root: a.maker.Certificate,
		Reports: mdstest.History("FIDO_CERTIFIED_L1")}
	a.u2f = mdstest.Entry{Name: "U2F key", KeyIDs: []string{keyID}, Root: a.maker.Certificate,
		Reports: mdstest.History("FIDO_CERTIFIED")}
	a.publish()
	return a
}

func (a *alliance) publish() {
	a.number++
	a.Publish(a.root.Intermediate().Signer().Blob(a.number, a.blue, a.red, a.u2f))
}

func (a *alliance) reportCompromised(models ...*mdstest.Entry) {
	for _, model := range models {
		model.Reports = append(model.Reports, mdstest.Report{Status: "USER_KEY_PHYSICAL_COMPROMISE"})
	}
	a.publish()
}

func (a *alliance) settings(more ...string) []string {
	return append(more, "POLICY_METADATA="+a.URL, "POLICY_METADATA_ROOT="+a.rootFile)
}

func (a *alliance) key(model uuid.UUID) *securityKey {
	if model == uuid.Nil {
		return &securityKey{Attester: a.u2fAttester}
	}
	return &securityKey{AAGUID: model, Attester: a.maker.Intermediate().Attester(), UserVerified: true}
}

// nextDay lets the server fetch the metadata again.
func (s *server) nextDay() {
	s.t.Helper()
	s.Advance(25 * time.Hour)
	require.NoError(s.t, s.RunJobs(s.t.Context()))
}

func TestRequiredAttestationAcceptsOnlyProvenModels(t *testing.T) {
	fido := startAlliance(t)
	fido.reportCompromised(&fido.red)
	s := start(t, fido.settings("POLICY_ATTESTATION=true")...)
	s.get("/api/config").has(obj{"fidovault.policy.attestation": true})
	ada := s.signUp("ada")
	claimingBlue := func(attester *authenticator.Attester) *securityKey {
		return &securityKey{AAGUID: blueModel, Attester: attester, UserVerified: true}
	}
	for cause, key := range map[string]*securityKey{
		"no attestation":           claimingBlue(nil),
		"self attestation":         claimingBlue(new(authenticator.Attester)),
		"cannot be traced":         claimingBlue(mdstest.NewRoot(t).Attester()),
		"not in the FIDO metadata": fido.key(uuid.New()),
		"compromised":              fido.key(redModel),
	} {
		ada.offerKey(key).failsCheck("policy").refused(cause)
		ada.offerPasskey(key).failsCheck("policy").refused(cause)
	}
	ada.offerKey(claimingBlue(fido.u2fAttester)).is(http.StatusBadRequest)
	borrowed := &authenticator.Attester{Key: mdstest.NewRoot(t).Attester().Key, Chain: fido.maker.Attester().Chain}
	ada.offerKey(claimingBlue(borrowed)).failsCheck("attestation")
	assert.Empty(t, ada.keys().list("fido2Keys"))

	blue, u2f := ada.addKey(fido.key(blueModel)), ada.addKey(fido.key(uuid.Nil))
	ada.offerPasskey(blue).ok().has(obj{"model": "Blue key", "aaguid": blueModel})
	assert.Equal(t, []any{"Blue key", "U2F key"}, ada.keys().pluck("fido2Keys", "model"))
	ada.logInWith(blue).ok()
	ada.logInWith(u2f).ok()
	ada.logInWithPasskey(blue).ok()
}

func TestAMinimumCertificationAcceptsAndRejects(t *testing.T) {
	fido := startAlliance(t)
	s := start(t, fido.settings("POLICY_ATTESTATION=true", "POLICY_MIN_CERTIFICATION=L1+")...)
	ada := s.signUp("ada")
	ada.offerKey(fido.key(redModel)).failsCheck("policy").refused("not certified")
	ada.offerKey(fido.key(uuid.Nil)).failsCheck("policy").refused("not certified")
	blue := ada.addKey(fido.key(blueModel))
	ada.logInWith(blue).ok()

	ada = ada.at(s.restart(fido.settings("POLICY_ATTESTATION=true", "POLICY_MIN_CERTIFICATION=L2")...))
	ada.logInWith(blue).ok()
	ada = ada.at(ada.server.restart(fido.settings("POLICY_ATTESTATION=true", "POLICY_MIN_CERTIFICATION=L3")...))
	ada.logInWith(blue).sentToWebVault()
}

func TestOnlyKeysThatProvedTheirModelSurviveARequirementToDoSo(t *testing.T) {
	fido := startAlliance(t)
	s := start(t, fido.settings()...)
	ada, bob := s.signUp("ada"), s.signUp("bob")
	proven, claimed := ada.addKey(fido.key(blueModel)), bob.addKey(&securityKey{AAGUID: blueModel})

	fido.Publish(nil) // the cache must do
	s = s.restart(fido.settings("POLICY_ATTESTATION=true")...)
	ada, bob = ada.at(s), bob.at(s)
	ada.useSession(ada.logInWith(proven)).sync()
	bob.logInWith(claimed).sentToWebVault()
	bob.enrolling(secondFactor("7", string(bob.assertion(claimed))))
	assert.Contains(t, bob.keys().text("fido2Keys.0.policyProblem"), "not proved its model")
}

func TestAKeyIsFlaggedWhenItsModelIsReportedCompromised(t *testing.T) {
	fido := startAlliance(t)
	s := start(t, fido.settings(withMail)...)
	ada := s.signUp("ada")
	red := ada.addKey(fido.key(redModel))
	ada.addKey(fido.key(blueModel))
	ada.addKey(fido.key(uuid.Nil))
	ada.addPasskey(red)
	s.nextDay()
	remembered := ada.remember(red)
	assert.Equal(t, []any{false, false, false}, ada.keys().pluck("fido2Keys", "modelCompromised"))

	fido.reportCompromised(&fido.red, &fido.u2f)
	s.nextDay()
	fido.publish()
	s.nextDay()
	ada.grant(remembered).asksForKey()
	ada.useSession(ada.logInWith(red)) // without required attestation it is a warning
	assert.Equal(t, []any{true, false, true}, ada.keys().pluck("fido2Keys", "modelCompromised"))
	ada.passkeyList().has(obj{"data.0.modelCompromised": true})
	s.Mailbox.Take(t, ada.email, "Replace")
	assert.Len(t, ada.activityOf("key-model-compromised"), 3, "once for each key")
}

func TestACompromisedModelStopsCountingWhereAttestationIsRequired(t *testing.T) {
	fido := startAlliance(t)
	s := start(t, fido.settings("POLICY_ATTESTATION=true")...)
	ada := s.signUp("ada")
	red := ada.addKey(fido.key(redModel))
	fido.reportCompromised(&fido.red)
	s.nextDay()

	ada.refresh().is(http.StatusBadRequest)
	ada.logInWith(red).sentToWebVault()
	blue := ada.enrolling(secondFactor("7", string(ada.assertion(red)))).addKey(fido.key(blueModel))
	ada.useSession(ada.logInWith(blue)).sync()
}

func TestTheServerDoesNotStartOnMetadataThatItCannotTrust(t *testing.T) {
	t.Parallel()
	_, err := servertest.Launch(servertest.Options{Env: map[string]string{
		"FIDOVAULT_DATA_DIR": t.TempDir(), "FIDOVAULT_POLICY_METADATA": mdstest.File(t, mdstest.NewRoot(t).Signer().Blob(1)),
	}})
	assert.ErrorContains(t, err, "cannot be traced")
}
