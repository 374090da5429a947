package mds

import (
	"slices"
	"strings"
	"time"

	"github.com/go-webauthn/webauthn/metadata"
)

var levels = []string{"L1", "L1plus", "L2", "L2plus", "L3", "L3plus"}

// Model is what the metadata says of one kind of authenticator.
type Model struct {
	Name          string
	Certification string // L1, L1plus, L2, L2plus, L3, L3plus, or empty
	// Compromised outlasts a later firmware update, since nothing tells which firmware a registered key has.
	Compromised bool
}

// CertifiedAtLeast reports whether the model reaches a level. Every model reaches the empty level, and none an unknown one.
func (m Model) CertifiedAtLeast(level string) bool {
	wanted := slices.Index(levels, level)
	return level == "" || (wanted >= 0 && slices.Index(levels, m.Certification) >= wanted)
}

func (e *entry) modelAt(now time.Time) Model {
	model := Model{Name: e.name}
	var certified time.Time
	for _, report := range metadata.EffectiveStatusReports(e.reports, now) {
		switch report.Status {
		case metadata.UserVerificationBypass, metadata.AttestationKeyCompromise,
			metadata.UserKeyRemoteCompromise, metadata.UserKeyPhysicalCompromise:
			model.Compromised = true
		case metadata.Revoked:
			model.Compromised, model.Certification = true, ""
		case metadata.NotFidoCertified:
			model.Certification = ""
		case metadata.FidoCertified:
			// The status from before there were levels. It often stands beside one, which it must not lower.
			if model.Certification == "" {
				model.Certification = "L1"
			}
		default:
			level := strings.TrimPrefix(string(report.Status), "FIDO_CERTIFIED_")
			if slices.Contains(levels, level) && (report.EffectiveDate.After(certified) || !model.CertifiedAtLeast(level)) {
				model.Certification, certified = level, *report.EffectiveDate
			}
		}
	}
	return model
}
