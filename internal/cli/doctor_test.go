package cli

import (
	"encoding/json"
	"encoding/pem"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/ops/doctor"
	"github.com/fidovault/fidovault/internal/server/servertest"
)

func TestDoctorFromOutside(t *testing.T) {
	// httptest's certificate is for example.com, which --connect keeps from being looked up.
	server := servertest.Start(t, servertest.Options{Env: map[string]string{"FIDOVAULT_URL": "https://example.com"}})
	front := httptest.NewTLSServer(server)
	defer front.Close()
	authority := filepath.Join(t.TempDir(), "ca.pem")
	block := &pem.Block{Type: "CERTIFICATE", Bytes: front.Certificate().Raw}
	require.NoError(t, os.WriteFile(authority, pem.EncodeToMemory(block), 0o600))
	connect := "--connect=" + front.Listener.Addr().String()

	stdout, _, err := typeCommand(t, "", "doctor", "Example.com/#/login", connect, "--ca-file", authority)
	require.NoError(t, err, stdout)
	assert.Regexp(t, `(?m)^ok +certificate `, stdout)
	assert.Regexp(t, `(?m)^skip +settings `, stdout)

	stdout, _, err = typeCommand(t, "", "doctor", "https://example.com", connect)
	require.ErrorContains(t, err, "failed 1 of the checks")
	assert.Regexp(t, `^FAIL +certificate +.*self-signed.*\n +Fix: `, stdout)
}

func TestDoctorWithSettings(t *testing.T) {
	dir := t.TempDir()
	settings := map[string]string{"FIDOVAULT_DATA_DIR": dir, "FIDOVAULT_DATABASE_URL": ""}
	server := servertest.Start(t, servertest.Options{Env: settings})
	t.Setenv("FIDOVAULT_DATA_DIR", dir)

	for _, address := range []string{"--url=" + server.URL, server.URL} {
		stdout, _, err := typeCommand(t, "", "doctor", address, "--json")
		require.NoError(t, err, "warnings do not fail the command")
		var report doctor.Report
		require.NoError(t, json.Unmarshal([]byte(stdout), &report))
		assert.Positive(t, report.Count(doctor.Warning))
		assert.Contains(t, report, doctor.Finding{
			Code: "database", Status: doctor.OK, Message: "The sqlite database answers, and its schema is current.",
		})
	}
}
