package push

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/fidovault/fidovault/internal/base/config"
)

const (
	callTimeout = 10 * time.Second
	maxReply    = 64 << 10
)

// relay calls Bitwarden's push relay as an installation.
type relay struct {
	config config.Push
	client *http.Client

	mu      sync.Mutex
	token   string
	renewAt time.Time
}

func newRelay(cfg config.Push, transport http.RoundTripper) *relay {
	return &relay{config: cfg, client: &http.Client{
		Transport: transport, Timeout: callTimeout,
		// A redirect would carry the installation's key elsewhere.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

// call posts to one of the relay's routes. If the token is rejected, it retries once with a new one.
func (r *relay) call(ctx context.Context, action string, body map[string]any) error {
	encoded, err := json.Marshal(body)
	if err != nil {
		return fmt.Errorf("encode the relay request: %w", err)
	}
	for rejected := ""; ; {
		token, err := r.accessToken(ctx, rejected)
		if err != nil {
			return fmt.Errorf("log in with FIDOVAULT_PUSH_INSTALLATION_ID and its key: %w", err)
		}
		header := http.Header{"Content-Type": {"application/json"}, "Authorization": {"Bearer " + token}}
		status, _, err := r.post(ctx, r.config.RelayURL+"/push/"+action, header, bytes.NewReader(encoded))
		if status != http.StatusUnauthorized || rejected != "" {
			return err
		}
		rejected = token
	}
}

func (r *relay) accessToken(ctx context.Context, rejected string) (string, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.token != rejected && time.Now().Before(r.renewAt) {
		return r.token, nil
	}
	form := url.Values{
		"grant_type": {"client_credentials"}, "scope": {"api.push"},
		"client_id": {"installation." + r.config.InstallationID.String()}, "client_secret": {r.config.InstallationKey},
	}
	header := http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}
	_, reply, err := r.post(ctx, r.config.IdentityURL+"/connect/token", header, strings.NewReader(form.Encode()))
	if err != nil {
		return "", err
	}
	var issued struct {
		AccessToken string `json:"access_token"`
		ExpiresIn   int    `json:"expires_in"`
	}
	if json.Unmarshal(reply, &issued) != nil || issued.AccessToken == "" {
		return "", fmt.Errorf("%s answered without a token", r.config.IdentityURL)
	}
	lifetime := time.Duration(issued.ExpiresIn) * time.Second
	r.token, r.renewAt = issued.AccessToken, time.Now().Add(lifetime/2)
	return r.token, nil
}

func (r *relay) post(
	ctx context.Context, address string, header http.Header, body io.Reader,
) (status int, reply []byte, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, address, body)
	if err != nil {
		return 0, nil, err
	}
	request.Header = header
	response, err := r.client.Do(request)
	if err != nil {
		return 0, nil, err
	}
	defer func() { _ = response.Body.Close() }()
	reply, err = io.ReadAll(io.LimitReader(response.Body, maxReply))
	if response.StatusCode >= http.StatusMultipleChoices {
		err = fmt.Errorf("%s answered %s", address, response.Status)
	}
	return response.StatusCode, reply, err
}
