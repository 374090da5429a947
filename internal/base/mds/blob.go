package mds

import (
	"crypto/x509"
	"errors"
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/go-webauthn/webauthn/metadata"
	"github.com/golang-jwt/jwt/v5"
	"github.com/google/uuid"
)

// payload names only the fields in use, so that a vendor's mistake in another cannot hide a model or a warning.
type payload struct {
	jwt.RegisteredClaims
	Number     int           `json:"no"`
	NextUpdate string        `json:"nextUpdate"`
	Entries    []listedEntry `json:"entries"`
}

type listedEntry struct {
	AAGUID    string   `json:"aaguid"`
	KeyIDs    []string `json:"attestationCertificateKeyIdentifiers"`
	Statement struct {
		Description string   `json:"description"`
		Roots       []string `json:"attestationRootCertificates"`
	} `json:"metadataStatement"`
	Reports []struct {
		Status        metadata.AuthenticatorStatus `json:"status"`
		EffectiveDate string                       `json:"effectiveDate"`
		SunsetDate    string                       `json:"sunsetDate"`
	} `json:"statusReports"`
}

type blob struct {
	number     int
	nextUpdate time.Time
	byAAGUID   map[uuid.UUID]*entry
	byKeyID    map[string]*entry
}

type entry struct {
	aaguid  uuid.UUID
	name    string
	roots   *x509.CertPool
	reports []metadata.StatusReport // oldest first
}

func (p payload) index(log *slog.Logger) (*blob, error) {
	if p.Number <= 0 || p.Entries == nil {
		return nil, errors.New("this is signed, but not a metadata blob: it lacks a number or entries")
	}
	b := &blob{
		number: p.Number, nextUpdate: parseDate(p.NextUpdate),
		byAAGUID: map[uuid.UUID]*entry{}, byKeyID: map[string]*entry{},
	}
	for _, listed := range p.Entries {
		model := listed.read(log)
		if model.aaguid != uuid.Nil {
			b.byAAGUID[model.aaguid] = model
		}
		for _, id := range listed.KeyIDs {
			if id != "" {
				b.byKeyID[strings.ToLower(id)] = model
			}
		}
	}
	return b, nil
}

func (l listedEntry) read(log *slog.Logger) *entry {
	model := &entry{name: l.Statement.Description, roots: x509.NewCertPool()}
	if aaguid, err := uuid.Parse(l.AAGUID); err == nil {
		model.aaguid = aaguid
	}
	for _, text := range l.Statement.Roots {
		root, err := parseBase64Certificate(text)
		if err != nil {
			log.Debug("skipping an attestation root in the FIDO metadata", "model", model.name, "error", err)
			continue
		}
		model.roots.AddCert(root)
	}
	var effective time.Time
	for _, listed := range l.Reports {
		// A report without a date keeps its place behind the one before it.
		since := parseDate(listed.EffectiveDate)
		if since.IsZero() {
			since = effective
		}
		effective = since
		report := metadata.StatusReport{Status: listed.Status, EffectiveDate: &since}
		if sunset := parseDate(listed.SunsetDate); !sunset.IsZero() {
			report.SunsetDate = &sunset
		}
		model.reports = append(model.reports, report)
	}
	byDate := func(a, b metadata.StatusReport) int { return a.EffectiveDate.Compare(*b.EffectiveDate) }
	slices.SortStableFunc(model.reports, byDate)
	return model
}

// parseDate returns the zero time for a date that is absent or unreadable.
func parseDate(text string) time.Time {
	date, _ := time.Parse(time.DateOnly, text)
	return date
}
