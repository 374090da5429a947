package faults_test

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/json"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/coder/websocket"
	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/server/servertest"
)

// fuzzedAccount is on a server inside the test, so that the fuzzer sees which code an input reaches.
func fuzzedAccount(f *testing.F) *account {
	running := servertest.Start(f, servertest.Options{Env: map[string]string{"FIDOVAULT_RATE_LIMIT_ENABLED": "false"}})
	return caller{f, &running.Address, http.Header{}}.signUp()
}

func (c caller) in(t *testing.T) caller {
	c.t = t
	return c
}

func FuzzItem(f *testing.F) {
	for _, body := range []obj{
		item(nil),
		item(obj{"type": "1", "Login": obj{"uri": secret, "password": "", "passwordRevisionDate": "2026-08-20"},
			"reprompt": nil}),
		item(obj{"type": 1, "login": obj{"uris": []any{nil, obj{"uri": secret, "match": "3"}}},
			"passwordHistory": []obj{{}, {"password": secret}}}),
		item(obj{"type": 5, "sshKey": obj{"privateKey": secret, "publicKey": secret, "keyFingerprint": secret},
			"fields": []obj{{"name": secret}}}),
		item(obj{"Future": obj{"big": json.Number("12345678901234567890"), "none": nil}, "ID": "x", "Edit": false,
			"archivedDate": "2026-08-20"}),
		item(obj{"data": `{"format_version":1}`, "attachments2": obj{uuid.NewString(): obj{"fileName": secret, "key": secret}}}),
		item(obj{"İd": 1, "ſecureNote": 1}),
		item(obj{"NAME": secret}), item(obj{"notes": "plain"}), {},
	} {
		f.Add(toJSON(body))
	}
	a := fuzzedAccount(f)
	f.Fuzz(func(t *testing.T, body []byte) {
		c := a.in(t)
		created := c.post(itemsPath, bytes.NewReader(body))
		if !created.succeeded() {
			require.Contains(t, []int{http.StatusBadRequest, http.StatusNotFound, http.StatusRequestEntityTooLarge},
				created.status, created.String())
			return
		}
		stored := membersOf(t, created.body)
		require.NoError(t, wire.Ciphertext("name", strings.Trim(stored["name"], `"`)))
		require.Regexp(t, `^[1-8] [01]$`, stored["type"]+" "+stored["reprompt"], "the mobile apps need real numbers")

		// A client that saves an item as it got it must change nothing.
		path := itemsPath + "/" + strings.Trim(stored["id"], `"`)
		again := membersOf(t, c.put(path, bytes.NewReader(created.body)).ok().body)
		again["revisionDate"] = stored["revisionDate"]
		require.Equal(t, stored, again)
	})
}

// membersOf requires that no member comes twice, in which case the client's could hide the server's.
func membersOf(t *testing.T, object []byte) map[string]string {
	decoder, members := json.NewDecoder(bytes.NewReader(object)), map[string]string{}
	for must(decoder.Token()); decoder.More(); {
		name := must(decoder.Token()).(string)
		var value json.RawMessage
		require.NoError(t, decoder.Decode(&value))
		require.NotContains(t, members, name)
		members[name] = string(value)
	}
	return members
}

func FuzzEventQuery(f *testing.F) {
	const id = "0198c5a0-0000-7000-8000-000000000000"
	f.Add("limit=2", "")
	f.Add("limit=1&type=1300,1005+1502&start=2020-01-01&end=9999-12-31", "9999-01-01T00:00:00.5Z "+id)
	f.Add("actor=ada@example.com&subject="+id, "yesterday "+id)
	f.Add("start=2030-01-31T09:00:00+02:00&limit=0", "")
	o := fuzzedAccount(f).organization()
	o.collections(4)
	f.Fuzz(func(t *testing.T, filter, place string) {
		query, _ := url.ParseQuery(filter)
		query.Set("continuationToken", base64.RawURLEncoding.EncodeToString([]byte(place)))
		type page struct {
			Data              []json.RawMessage
			ContinuationToken string
		}
		fetch := func() reply { return o.in(t).get(o.path + "/events?" + query.Encode()) }
		if first := fetch(); !first.succeeded() {
			first.is(http.StatusBadRequest)
			return
		}

		// From any place and in pages of any size, the log is the same as in one.
		whole := maps.Clone(query)
		whole.Set("limit", "500")
		want := decode[page](o.in(t).get(o.path + "/events?" + whole.Encode()).ok()).Data
		got := []json.RawMessage{}
		for more := true; more && len(got) <= len(want); {
			next := decode[page](fetch().ok())
			got, more = append(got, next.Data...), next.ContinuationToken != ""
			query.Set("continuationToken", next.ContinuationToken)
		}
		require.Equal(t, want, got)
	})
}

func FuzzSignalRHandshake(f *testing.F) {
	seed(f, handshake, handshake+"\x02\x91\x06", `{"protocol":"json","version":1}`+"\x1e", `{"protocol":"messagepack"}`,
		"\x1e", "null", "")
	a := fuzzedAccount(f)
	f.Fuzz(func(t *testing.T, offer string) {
		if len(offer) > 1024 {
			return
		}
		conn, opened := a.in(t).dial("hub")
		opened.ok()
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		defer cancel()
		require.NoError(t, conn.Write(ctx, websocket.MessageBinary, []byte(offer)))
		_, answer, err := conn.Read(ctx)
		require.NoError(t, err)

		var offered struct{ Protocol string }
		if record, _, _ := strings.Cut(offer, "\x1e"); json.Unmarshal([]byte(record), &offered) == nil &&
			offered.Protocol == "messagepack" {
			require.Equal(t, agreement, string(answer))
			return
		}
		require.Regexp(t, `^\{"error":"[^"]+"\}\x1e$`, string(answer))
		_, _, err = conn.Read(ctx)
		require.Error(t, err)
		require.NoError(t, ctx.Err(), "the socket was left open")
	})
}
