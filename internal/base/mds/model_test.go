package mds_test

import (
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"

	"github.com/fidovault/fidovault/internal/base/mds"
	"github.com/fidovault/fidovault/internal/base/mds/mdstest"
)

func TestAModelFollowsItsStatusHistory(t *testing.T) {
	const l1, l2, bypass = "FIDO_CERTIFIED_L1", "FIDO_CERTIFIED_L2", "USER_VERIFICATION_BYPASS"
	type reports = []mdstest.Report
	on := func(date, status string) mdstest.Report { return mdstest.Report{Status: status, EffectiveDate: date} }
	history, w := mdstest.History, newWorld(t)
	const day = "2021-03-05"
	for name, test := range map[string]struct {
		reports     reports
		level       string
		compromised bool
	}{
		"no reports":          {nil, "", false},
		"self-asserted":       {history("SELF_ASSERTION_SUBMITTED", "FIPS140_CERTIFIED_L2"), "", false},
		"before levels":       {history("FIDO_CERTIFIED"), "L1", false},
		"raised":              {history(l1, "FIDO_CERTIFIED_L3plus"), "L3plus", false},
		"lowered":             {history(l2, l1), "L1", false},
		"withdrawn":           {history(l2, "NOT_FIDO_CERTIFIED"), "", false},
		"updated and retired": {history(l2, "UPDATE_AVAILABLE", "RETIRED", "SOMETHING_NEW"), "L2", false},
		"all on one day":      {reports{on(day, l2), on(day, l1), on(day, "FIDO_CERTIFIED")}, "L2", false},
		"newest first":        {reports{on("2022-01-01", l2), on("2020-01-01", "NOT_FIDO_CERTIFIED")}, "L2", false},
		"not yet":             {reports{on("2020-01-01", l1), on("2999-01-01", l2)}, "L1", false},
		"past its sunset":     {reports{{Status: l2, SunsetDate: "2020-01-01"}}, "", false},
		"revoked":             {history(l2, "REVOKED"), "", true},
		"attestation key":     {history(l1, "ATTESTATION_KEY_COMPROMISE"), "L1", true},
		"remote":              {history("USER_KEY_REMOTE_COMPROMISE"), "", true},
		"physical":            {history("USER_KEY_PHYSICAL_COMPROMISE"), "", true},
		"mended in an update": {history(l1, bypass, "UPDATE_AVAILABLE"), "L1", true},
		"misdated":            {reports{on("2020-01-01", l1), on("last May", bypass)}, "L1", true},
	} {
		entry := blue
		entry.Reports = test.reports
		model, _ := w.catalogOf(entry).Lookup(blue.AAGUID, "")
		assert.Equal(t, mds.Model{Name: blue.Name, Certification: test.level, Compromised: test.compromised}, model, name)
	}
}

func TestCertifiedAtLeast(t *testing.T) {
	ascending := []string{"", "L1", "L1plus", "L2", "L2plus", "L3", "L3plus"}
	for i, has := range ascending {
		for j, wanted := range ascending {
			assert.Equal(t, i >= j, mds.Model{Certification: has}.CertifiedAtLeast(wanted), "%q against %q", has, wanted)
		}
		assert.False(t, mds.Model{Certification: has}.CertifiedAtLeast("L4"))
	}
}

func TestLookup(t *testing.T) {
	catalog := newWorld(t).catalogOf(blue, mdstest.Entry{Name: "U2F key", KeyIDs: []string{"AB12", ""}})
	name := func(aaguid uuid.UUID, keyID string) string {
		model, known := catalog.Lookup(aaguid, keyID)
		assert.Equal(t, model.Name != "", known)
		return model.Name
	}
	assert.Equal(t, "Blue key", name(blue.AAGUID, "ab12"))
	assert.Equal(t, "U2F key", name(uuid.Nil, "ab12"))
	assert.Empty(t, name(uuid.New(), "ab12"))
	assert.Empty(t, name(uuid.Nil, ""))
}

func TestASlipInAnEntryDoesNotHideItsCompromise(t *testing.T) {
	w := newWorld(t)
	type object = map[string]any
	blob := w.signer.Sign(object{"no": 1, "entries": []object{{
		"aaguid":            blue.AAGUID,
		"metadataStatement": object{"description": blue.Name, "icon": 7, "attestationRootCertificates": []string{"not base64"}},
		"statusReports":     []object{{"status": "REVOKED", "url": "::", "certificate": "?"}},
	}}})
	model, _ := w.mustOpen(mdstest.File(t, blob)).Lookup(blue.AAGUID, "")
	assert.Equal(t, mds.Model{Name: blue.Name, Compromised: true}, model)
}
