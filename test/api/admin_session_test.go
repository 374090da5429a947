package api_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/assert"
)

// lateBody runs before when the server first reads it, which is after the route's guard has passed.
type lateBody struct{ before func() }

func (b lateBody) Read(into []byte) (int, error) {
	b.before()
	return copy(into, `{"email":"new@example.com"}`), io.EOF
}

func TestAConsoleWriteEndsWithItsSession(t *testing.T) {
	s := start(t)
	console := s.signUpAdmin("root").console
	body := lateBody{func() { console.delete("/session", nil).ok() }}
	request := httptest.NewRequestWithContext(t.Context(), http.MethodPost, s.URL+"/admin/api/invitations", body)
	request.Header = console.header.Clone()
	request.Header.Set("Content-Type", "application/json")
	recorded := httptest.NewRecorder()
	s.ServeHTTP(recorded, request)
	assert.Equal(t, http.StatusUnauthorized, recorded.Code, recorded.Body.String())
}
