package mdstest

import (
	"crypto/x509"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/google/uuid"
	"github.com/stretchr/testify/require"
)

// Entry is one model in a blob.
type Entry struct {
	Name    string
	AAGUID  uuid.UUID
	KeyIDs  []string
	Root    *x509.Certificate
	Reports []Report
}

// Report is one step of a model's status history.
type Report struct {
	Status        string `json:"status"`
	EffectiveDate string `json:"effectiveDate,omitempty"`
	SunsetDate    string `json:"sunsetDate,omitempty"`
}

// History makes reports of the given statuses, a year apart and all in the past.
func History(statuses ...string) []Report {
	reports := make([]Report, len(statuses))
	for i, status := range statuses {
		reports[i] = Report{Status: status, EffectiveDate: time.Now().AddDate(i-len(statuses), 0, 0).Format(time.DateOnly)}
	}
	return reports
}

// Blob signs a metadata blob with this certificate.
func (a *Authority) Blob(number int, entries ...Entry) []byte {
	listed := make([]map[string]any, len(entries))
	for i, entry := range entries {
		roots := [][]byte{}
		if entry.Root != nil {
			roots = append(roots, entry.Root.Raw)
		}
		listed[i] = map[string]any{
			"metadataStatement": map[string]any{"description": entry.Name, "attestationRootCertificates": roots},
			"statusReports":     entry.Reports, "timeOfLastStatusChange": time.Now().Format(time.DateOnly),
		}
		if entry.AAGUID != uuid.Nil {
			listed[i]["aaguid"] = entry.AAGUID
		}
		if entry.KeyIDs != nil {
			listed[i]["attestationCertificateKeyIdentifiers"] = entry.KeyIDs
		}
	}
	nextUpdate := time.Now().AddDate(0, 1, 0).Format(time.DateOnly)
	return a.Sign(map[string]any{"legalHeader": "For tests", "no": number, "nextUpdate": nextUpdate, "entries": listed})
}

// Sign makes a JWT of any payload, with this certificate's chain in its header.
func (a *Authority) Sign(payload map[string]any) []byte {
	token := jwt.NewWithClaims(jwt.SigningMethodES256, jwt.MapClaims(payload))
	token.Header["x5c"] = a.chain()
	signed, err := token.SignedString(a.key)
	require.NoError(a.t, err)
	return []byte(signed)
}

// Service serves one document on loopback.
type Service struct {
	URL      string
	Requests atomic.Int64

	document atomic.Pointer[[]byte]
}

// Serve runs a service until the test ends.
func Serve(t testing.TB, document []byte) *Service {
	service := new(Service)
	service.Publish(document)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		service.Requests.Add(1)
		current := *service.document.Load()
		if current == nil {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
		_, _ = w.Write(current)
	}))
	t.Cleanup(server.Close)
	service.URL = server.URL
	return service
}

// Publish replaces the document. With nil, the service answers 503.
func (s *Service) Publish(document []byte) { s.document.Store(&document) }
