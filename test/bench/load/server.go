package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"
)

type object = map[string]any

// server is a target. Without a process id, its memory is unknown.
type server struct {
	name   string
	url    *url.URL
	pid    int
	client *http.Client
}

func parseServer(spec string) (*server, error) {
	name, rest, _ := strings.Cut(spec, "=")
	address, pid, hasPID := strings.Cut(rest, ",")
	parsed, err := url.Parse(strings.TrimSuffix(address, "/"))
	if err != nil || parsed.Host == "" {
		return nil, fmt.Errorf("--server %q is not NAME=URL[,PID]", spec)
	}
	transport := &http.Transport{MaxIdleConnsPerHost: 1000, DisableCompression: true}
	target := &server{name: name, url: parsed, client: &http.Client{Transport: transport}}
	if hasPID {
		if target.pid, err = strconv.Atoi(pid); err != nil || target.memory() == 0 {
			return nil, fmt.Errorf("--server %q: /proc has no process %s", spec, pid)
		}
	}
	return target, nil
}

// reply is an answer that has arrived whole. Its body lasts until the buffer is used again.
type reply struct {
	status int
	body   []byte
	took   time.Duration
}

// send takes a form, encoded JSON, or a value to encode.
func (s *server) send(ctx context.Context, route, token string, body any, buffer *bytes.Buffer) (reply, error) {
	contentType, encoded, err := encodeBody(body)
	if err != nil {
		return reply{}, err
	}
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(ctx, method, s.url.String()+path, bytes.NewReader(encoded))
	if err != nil {
		return reply{}, err
	}
	request.Header.Set("Content-Type", contentType)
	request.Header.Set("Bitwarden-Client-Version", "2026.9.0")
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	buffer.Reset()
	started := time.Now()
	response, err := s.client.Do(request)
	if err != nil {
		return reply{}, err
	}
	defer response.Body.Close()
	_, err = buffer.ReadFrom(response.Body)
	return reply{response.StatusCode, buffer.Bytes(), time.Since(started)}, err
}

func encodeBody(body any) (contentType string, encoded []byte, err error) {
	switch body := body.(type) {
	case nil:
	case url.Values:
		return "application/x-www-form-urlencoded", []byte(body.Encode()), nil
	case []byte:
		encoded = body
	default:
		encoded, err = json.Marshal(body)
	}
	return "application/json", encoded, err
}

// memory returns the resident set in bytes, or 0.
func (s *server) memory() int64 {
	figures, err := os.ReadFile(fmt.Sprintf("/proc/%d/statm", s.pid))
	if err != nil {
		return 0
	}
	var mapped, resident int64
	_, _ = fmt.Sscan(string(figures), &mapped, &resident)
	return resident * int64(os.Getpagesize())
}

// watchMemory samples the resident set until stop is called, which returns its peak.
func (s *server) watchMemory() (stop func() int64) {
	peak := make(chan int64)
	go func() {
		for highest := s.memory(); ; {
			select {
			case peak <- highest:
				return
			case <-time.After(20 * time.Millisecond):
				highest = max(highest, s.memory())
			}
		}
	}()
	return func() int64 { return <-peak }
}
