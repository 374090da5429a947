package faults_test

import (
	"encoding/json"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

func seed(f *testing.F, inputs ...string) {
	for _, input := range inputs {
		f.Add(input)
	}
}

// requireRefusal requires that bad input is the sender's fault, and never a 500.
func requireRefusal(t *testing.T, err error) {
	t.Helper()
	require.Equal(t, http.StatusBadRequest, httpx.Refusal(err).Status, err)
}

func FuzzCiphertext(f *testing.F) {
	withoutMAC := secret[:strings.LastIndex(secret, "|")]
	seed(f, secret, filler(100), withoutMAC, "0"+withoutMAC[1:], secret+"\n", secret+"|", "7.AAAA", "2.||", "plain")
	f.Fuzz(func(t *testing.T, text string) {
		require.NoError(t, wire.Ciphertext("field", userKey.Encrypt([]byte(text))))
		if err := wire.Ciphertext("field", text); err != nil {
			requireRefusal(t, err)
			return
		}
		require.Regexp(t, `^[27]\.[A-Za-z0-9+/=|]+$`, text)
		require.False(t, wire.LacksMAC(text))
		if text[0] == '2' {
			_, err := userKey.Decrypt(text)
			require.NotErrorIs(t, err, vaultcrypto.ErrFormat, "a client could not parse what the server takes")
		}
	})
}

var wireTime = regexp.MustCompile(`^"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{6}Z"$`)

func FuzzTime(f *testing.F) {
	seed(f, "2026-08-20T12:00:00.123456789Z", "2026-08-20T12:00:00", "2026-08-20", "0001-01-01T00:00:00+01:00",
		"9999-12-31T23:59:59-01:00", "1969-12-31T23:59:59,5Z")
	f.Fuzz(func(t *testing.T, text string) {
		parsed, ok := wire.ParseTime(text)
		if !ok {
			return
		}
		written := wire.AppendTime(nil, parsed)
		require.Regexp(t, wireTime, string(written))
		var again time.Time
		require.NoError(t, json.Unmarshal(written, &again))
		require.True(t, parsed.Equal(again), "%s became %s", parsed, again)
	})
}

func FuzzEmail(f *testing.F) {
	seed(f, " Ada@Example.com\n", "İ@example.com", `"a b"@example.com`, "Ada <ada@example.com>",
		"a@example.com\r\nBcc: b@example.com", "a@b,c@d")
	f.Fuzz(func(t *testing.T, text string) {
		email, err := wire.Email(text)
		if err != nil {
			requireRefusal(t, err)
			return
		}
		require.Equal(t, email, must(wire.Email(email)), "an account could not be found by its own address")
		require.Equal(t, wire.NormalEmail(text), email, "the salt would differ from the client's")
		require.False(t, strings.ContainsAny(email, "\r\n\x00"), "the address could add a mail header")
	})
}

func FuzzCredentials(f *testing.F) {
	const email = "ada@example.com"
	for _, kdf := range []obj{{"kdfType": 0, "iterations": 600_000},
		{"kdfType": 1, "iterations": 3, "memory": 64, "parallelism": 4}} {
		half := obj{"kdf": kdf, "salt": email, "masterPasswordAuthenticationHash": "hash", "masterKeyWrappedUserKey": secret}
		f.Add(toJSON(obj{"a": half, "u": half}))
		f.Add(toJSON(obj{"a": half}))
		f.Add(toJSON(obj{"f": obj{"passwordHash": "hash", "kdf": kdf, "userKey": secret, "userKeyID": strings.Repeat("a", 32)}}))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		var sent struct {
			A *wire.AuthenticationData
			U *wire.UnlockData
			F wire.Credentials
		}
		var read wire.Credentials
		err := httpx.DecodeJSON(body, &sent)
		if err == nil {
			read, err = wire.ReadCredentials(email, sent.A, sent.U, sent.F)
		}
		if err == nil {
			err = read.KDF.Check()
		}
		if err != nil {
			requireRefusal(t, err)
			return
		}
		memory, _ := read.KDF.Argon2()
		require.True(t, read.KDF.Type == wire.PBKDF2 && read.KDF.Iterations >= 600_000 || memory >= 16 &&
			read.KDF.Iterations >= 2, "a weak KDF")
		require.NotEmpty(t, read.PasswordHash)
		require.NoError(t, wire.Ciphertext("key", read.UserKey))
		if sent.A != nil || sent.U != nil {
			require.True(t, sent.A.KDF.Equal(read.KDF) && sent.U.KDF.Equal(read.KDF), "the account would log in and never unlock")
			require.Equal(t, []string{sent.A.Hash, sent.U.UserKey}, []string{read.PasswordHash, read.UserKey})
		}
	})
}

func FuzzForwardedFor(f *testing.F) {
	seed(f, "198.51.100.1", "198.51.100.1, 10.0.0.2", "[2001:db8::1]:443", "::ffff:10.0.0.2", "fe80::1%eth0", "unknown,,", "")
	const proxy, client = "10.0.0.1", "203.0.113.7"
	router := httpx.NewRouter(must(config.Load(nil, []string{"FIDOVAULT_TRUSTED_PROXIES=10.0.0.0/8"})),
		slog.New(slog.DiscardHandler))
	router.Handle(httpx.Public, func(c *httpx.Context) error { return c.Bytes("text/plain", []byte(c.Addr.String())) },
		"GET /address")
	seenAs := func(peer string, forwarded ...string) string {
		recorder := httptest.NewRecorder()
		router.ServeHTTP(recorder, &http.Request{
			Method: http.MethodGet, URL: &url.URL{Path: "/address"}, RemoteAddr: peer + ":1234",
			Header: http.Header{"X-Forwarded-For": forwarded},
		})
		return recorder.Body.String()
	}
	f.Fuzz(func(t *testing.T, claimed string) {
		require.Equal(t, client, seenAs(client, claimed))
		require.Equal(t, client, seenAs(proxy, claimed+", "+client))
		require.Equal(t, client, seenAs(proxy, claimed, client+", 10.0.0.2"))
		// One address has one spelling, or it would have several allowances.
		addr := netip.MustParseAddr(seenAs(proxy, claimed))
		require.Equal(t, addr.Unmap().WithZone(""), addr)
	})
}
