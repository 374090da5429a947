package yubikey

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha1" //nolint:gosec // the protocol signs with HMAC-SHA-1, which collisions do not weaken
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/feature/factor"
)

// service speaks Yubico's validation protocol, version 2.0. Yubico's server tracks which codes were used.
type service struct {
	config.Yubico
	httpClient factor.Client
}

func (s service) configured() bool { return s.ClientID != 0 }

// validate spends a code.
func (s service) validate(ctx context.Context, code string) error {
	if !s.configured() {
		return factor.Unavailable(notSetUp, errors.New("FIDOVAULT_YUBICO_CLIENT_ID is not set"))
	}
	status, err := s.ask(ctx, code)
	switch {
	case err != nil:
	case status == "OK":
		return nil
	case status == "BAD_OTP":
		return httpx.Invalid("Yubico does not accept that code. Touch the key again.")
	case status == "REPLAYED_OTP":
		return httpx.Invalid("That code has been used. Touch the key again.")
	default:
		err = fmt.Errorf("status %.40q", status)
	}
	return factor.Unavailable("Yubico's service could not check the code.", err)
}

// ask returns the status in a signed reply. An OK also has to repeat the code and the nonce.
func (s service) ask(ctx context.Context, code string) (string, error) {
	nonce := rand.Text()
	query := url.Values{"id": {strconv.Itoa(s.ClientID)}, "otp": {code}, "nonce": {nonce}}
	query.Set("h", sign(s.SecretKey, query))
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, s.URL+"?"+query.Encode(), nil)
	if err != nil {
		return "", fmt.Errorf("build the request: %w", err)
	}
	httpStatus, body, err := s.httpClient.Do(request)
	if err != nil {
		return "", err
	}
	if httpStatus != http.StatusOK {
		return "", fmt.Errorf("HTTP status %d", httpStatus)
	}

	reply := url.Values{}
	for line := range strings.Lines(string(body)) {
		if name, value, ok := strings.Cut(strings.TrimSpace(line), "="); ok {
			reply.Set(name, value)
		}
	}
	status := reply.Get("status")
	if !hmac.Equal([]byte(reply.Get("h")), []byte(sign(s.SecretKey, reply))) {
		return "", fmt.Errorf("the reply, with status %.40q, is not signed with FIDOVAULT_YUBICO_SECRET_KEY", status)
	}
	if status == "OK" && (reply.Get("otp") != code || reply.Get("nonce") != nonce) {
		return "", errors.New("the reply answers another request")
	}
	return status, nil
}

// sign covers every pair but the signature, sorted and not escaped.
func sign(key []byte, message url.Values) string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(message)) {
		if name != "h" {
			pairs = append(pairs, name+"="+message.Get(name))
		}
	}
	mac := hmac.New(sha1.New, key)
	mac.Write([]byte(strings.Join(pairs, "&")))
	return base64.StdEncoding.EncodeToString(mac.Sum(nil))
}
