package api_test

import (
	"cmp"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha512"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const (
	duoHost     = "api-0000test.duosecurity.com"
	duoClientID = "DITESTTESTTESTTEST00"
	duoSecret   = "0123456789abcdefghij0123456789abcdefghij"
)

// duo is a server of Duo's OIDC Auth API. It signs and checks tokens by hand, apart from the server's library.
type duo struct {
	*httptest.Server
	now func() time.Time

	mu       sync.Mutex
	grants   map[string]duoGrant
	seenJTIs map[any]bool
}

type duoGrant struct{ redirectURI, idToken string }

// forgery changes the verdict that Duo gives. The zero value is an honest approval.
type forgery struct {
	claims            obj
	algorithm, secret string
}

func startDuo(t *testing.T) *duo {
	d := &duo{now: time.Now, grants: map[string]duoGrant{}, seenJTIs: map[any]bool{}}
	d.Server = httptest.NewServer(d)
	t.Cleanup(d.Close)
	return d
}

// RoundTrip brings what is meant for Duo here, lets other calls to loopback pass, and refuses the rest.
func (d *duo) RoundTrip(request *http.Request) (*http.Response, error) {
	if request.URL.Scheme == "https" && request.URL.Host == duoHost {
		request = request.Clone(request.Context())
		request.URL.Scheme, request.URL.Host = "http", d.Listener.Addr().String()
	}
	if request.URL.Hostname() != "127.0.0.1" {
		return nil, fmt.Errorf("no such host: %s", request.URL.Host)
	}
	return http.DefaultTransport.RoundTrip(request)
}

func (d *duo) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	d.mu.Lock()
	defer d.mu.Unlock()
	status, body := d.answer(r)
	w.WriteHeader(status)
	fmt.Fprint(w, toJSON(body))
}

func (d *duo) answer(r *http.Request) (int, obj) {
	claims, ok := d.verify(r.PostFormValue("client_assertion"), "https://"+duoHost+r.URL.Path)
	ok = ok && r.PostFormValue("client_id") == duoClientID && claims["sub"] == duoClientID && claims["jti"] != nil &&
		!d.seenJTIs[claims["jti"]]
	d.seenJTIs[claims["jti"]] = true
	switch {
	case r.URL.Path == "/oauth/v1/health_check" && ok:
		return http.StatusOK, obj{"stat": "OK", "response": obj{"timestamp": d.now().Unix()}}
	case r.URL.Path == "/oauth/v1/health_check":
		return http.StatusBadRequest, obj{"stat": "FAIL", "code": 40002, "message": "invalid_client",
			"message_detail": "Failed to verify signature."}
	case r.URL.Path != "/oauth/v1/token" || !ok ||
		r.PostFormValue("client_assertion_type") != "urn:ietf:params:oauth:client-assertion-type:jwt-bearer":
		return http.StatusBadRequest, obj{"error": "invalid_client"}
	}
	grant, known := d.grants[r.PostFormValue("code")]
	delete(d.grants, r.PostFormValue("code"))
	if !known || r.PostFormValue("grant_type") != "authorization_code" || r.PostFormValue("redirect_uri") != grant.redirectURI {
		return http.StatusBadRequest, obj{"error": "invalid_grant"}
	}
	return http.StatusOK, obj{"id_token": grant.idToken, "access_token": rand.Text(), "expires_in": 3600, "token_type": "Bearer"}
}

// prompt is a user's visit to the address. It returns where Duo sends the browser next.
func (d *duo) prompt(t *testing.T, address string, forged forgery) *url.URL {
	t.Helper()
	d.mu.Lock()
	defer d.mu.Unlock()
	rawQuery, found := strings.CutPrefix(address, "https://"+duoHost+"/oauth/v1/authorize?")
	require.True(t, found, address)
	query, err := url.ParseQuery(rawQuery)
	require.NoError(t, err)
	request, ok := d.verify(query.Get("request"), "https://"+duoHost)
	require.True(t, ok, "Duo refuses the request token")
	require.Subset(t, request, obj{"response_type": "code", "scope": "openid", "client_id": duoClientID})
	require.Equal(t, []string{"code", duoClientID}, []string{query.Get("response_type"), query.Get("client_id")})
	for _, name := range []string{"state", "nonce"} {
		require.Regexp(t, `^.{22,1000}$`, request[name])
	}

	now, code := d.now().Unix(), rand.Text()
	verdict := with(obj{
		"iss": "https://" + duoHost + "/oauth/v1/token", "aud": duoClientID, "iat": now, "auth_time": now, "exp": now + 300,
		"sub": request["duo_uname"], "preferred_username": request["duo_uname"], "nonce": request["nonce"],
		"auth_result": obj{"result": "allow", "status": "allow", "status_msg": "Login Successful"},
	}, forged.claims)
	signed := b64url([]byte(toJSON(obj{"typ": "JWT", "alg": cmp.Or(forged.algorithm, "HS512")}))) + "." +
		b64url([]byte(toJSON(verdict)))
	signature := duoSignature(signed, cmp.Or(forged.secret, duoSecret))
	if forged.algorithm == "none" {
		signature = ""
	}
	d.grants[code] = duoGrant{request["redirect_uri"].(string), signed + "." + signature}
	back, err := url.Parse(d.grants[code].redirectURI + "&" +
		url.Values{"code": {code}, "state": {request["state"].(string)}}.Encode())
	require.NoError(t, err)
	return back
}

func (d *duo) verify(token, audience string) (claims obj, ok bool) {
	parts := strings.Split(token, ".")
	if len(parts) != 3 || parts[2] != duoSignature(parts[0]+"."+parts[1], duoSecret) {
		return nil, false
	}
	payload, _ := base64.RawURLEncoding.DecodeString(parts[1])
	ok = json.Unmarshal(payload, &claims) == nil
	expiry, _ := claims["exp"].(float64)
	return claims, ok && claims["iss"] == duoClientID && claims["aud"] == audience && int64(expiry) > d.now().Unix()
}

func duoSignature(signed, secret string) string {
	mac := hmac.New(sha512.New, []byte(secret))
	mac.Write([]byte(signed))
	return b64url(mac.Sum(nil))
}
