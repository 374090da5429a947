// Package bench_test measures the server over loopback HTTP.
package bench_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/server/servertest"
	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

type object = map[string]any

// account is a logged-in user on a server of its own.
type account struct {
	tb     testing.TB
	server *servertest.Server
	token  string
	key    vaultcrypto.Key
}

func newAccount(tb testing.TB) *account {
	a := &account{tb: tb, server: servertest.Start(tb, servertest.Options{}), key: vaultcrypto.NewKey()}
	a.post("/identity/accounts/register",
		object{"email": "bench@example.com", "masterPasswordHash": "hash", "key": a.encrypt(64), "kdfIterations": 600_000})
	form := url.Values{
		"grant_type": {"password"}, "username": {"bench@example.com"}, "password": {"hash"},
		"client_id": {"cli"}, "deviceType": {"25"}, "deviceIdentifier": {"bench"},
	}
	var reply bytes.Buffer
	a.call(http.MethodPost, "/identity/connect/token", []byte(form.Encode()), &reply)
	var grant struct {
		Token string `json:"access_token"`
	}
	require.NoError(tb, json.Unmarshal(reply.Bytes(), &grant))
	a.token = grant.Token
	return a
}

func (a *account) encrypt(length int) string {
	return a.key.Encrypt([]byte(strings.Repeat("x", length)))
}

// logins returns an import of typical logins: name, user name, password, and one address with its checksum.
func (a *account) logins(count int) object {
	items := make([]object, count)
	for i := range items {
		items[i] = object{"type": 1, "name": a.encrypt(20), "login": object{
			"username": a.encrypt(24), "password": a.encrypt(20),
			"uris": []object{{"uri": a.encrypt(40), "uriChecksum": a.encrypt(44)}},
		}}
	}
	return object{"ciphers": items}
}

func (a *account) post(path string, body any) {
	encoded, err := json.Marshal(body)
	require.NoError(a.tb, err)
	a.call(http.MethodPost, path, encoded, io.Discard)
}

func (a *account) call(method, path string, body []byte, into io.Writer) int64 {
	request, err := http.NewRequestWithContext(a.tb.Context(), method, a.server.Address+path, bytes.NewReader(body))
	require.NoError(a.tb, err)
	request.Header.Set("Authorization", "Bearer "+a.token)
	reply, err := http.DefaultClient.Do(request)
	require.NoError(a.tb, err)
	defer reply.Body.Close()
	require.Equal(a.tb, http.StatusOK, reply.StatusCode)
	size, err := io.Copy(into, reply.Body)
	require.NoError(a.tb, err)
	return size
}

// checkedSync verifies that a sync holds all items, and returns its size and how many queries it took.
func (a *account) checkedSync(items int) (size, queries int64) {
	var (
		reply bytes.Buffer
		vault struct{ Ciphers []struct{ ID string } }
	)
	before := a.server.Core.DB.Statements()
	size = a.call(http.MethodGet, "/api/sync", nil, &reply)
	require.NoError(a.tb, json.Unmarshal(reply.Bytes(), &vault))
	require.Len(a.tb, vault.Ciphers, items)
	return size, a.server.Core.DB.Statements() - before
}

func TestSyncTakesAFixedNumberOfQueries(t *testing.T) {
	a := newAccount(t)
	_, whenEmpty := a.checkedSync(0)
	a.post("/api/ciphers/import", a.logins(1200))
	for range 20 {
		a.post("/api/folders", object{"name": a.encrypt(10)})
	}
	_, whenFull := a.checkedSync(1200)
	require.Positive(t, whenEmpty)
	require.Equal(t, whenEmpty, whenFull)
}

func BenchmarkSync(b *testing.B) {
	for _, items := range []int{300, 10_000} {
		b.Run(fmt.Sprintf("items=%d", items), func(b *testing.B) {
			a := newAccount(b)
			a.post("/api/ciphers/import", a.logins(items))
			size, queries := a.checkedSync(items)
			b.SetBytes(size)
			for b.Loop() {
				require.Equal(b, size, a.call(http.MethodGet, "/api/sync", nil, io.Discard))
			}
			b.ReportMetric(float64(queries), "queries/op")
		})
	}
}

func BenchmarkImport(b *testing.B) {
	a := newAccount(b)
	body, err := json.Marshal(a.logins(5000))
	require.NoError(b, err)
	for b.Loop() {
		a.call(http.MethodPost, "/api/ciphers/import", body, io.Discard)
	}
}
