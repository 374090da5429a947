package httpx_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

func TestALoggedDatabaseFailureExplainsItself(t *testing.T) {
	cfg, err := config.Load(nil, nil)
	require.NoError(t, err)
	db, err := store.Open(t.Context(), store.Options{DataDir: t.TempDir()})
	require.NoError(t, err)
	var log bytes.Buffer
	router := httpx.NewRouter(cfg, slog.New(slog.NewJSONHandler(&log, nil)))
	router.Handle(httpx.Public, func(c *httpx.Context) error {
		err := db.Write(c.Ctx(), func(tx *gorm.DB) error {
			return tx.Model(&store.Setting{}).Where(`"Name" = ?`, c.Param("name")).Update("Value", "secret-value").Error
		})
		if err != nil {
			return fmt.Errorf("save the setting: %w", err)
		}
		return nil
	}, "PUT /settings/:name")

	// loggedError sends a request that must fail, and returns the error in its log line.
	loggedError := func() string {
		log.Reset()
		reply := httptest.NewRecorder()
		router.ServeHTTP(reply, httptest.NewRequestWithContext(t.Context(), http.MethodPut, "/settings/secret-name", nil))
		assert.Equal(t, http.StatusInternalServerError, reply.Code)
		assert.NotContains(t, reply.Body.String(), "save the setting", "the cause is for the log only")
		assert.NotContains(t, log.String(), "secret")

		var line struct {
			Level, Method, Route, Error string
			Status                      int
		}
		require.NoError(t, json.Unmarshal(log.Bytes(), &line))
		assert.Equal(t, "ERROR", line.Level)
		assert.Equal(t, http.MethodPut, line.Method)
		assert.Equal(t, "/settings/:name", line.Route)
		assert.Equal(t, http.StatusInternalServerError, line.Status)
		return line.Error
	}

	require.NoError(t, db.Write(t.Context(), func(tx *gorm.DB) error { return tx.Exec(`DROP TABLE "Setting"`).Error }))
	assert.Regexp(t, `^save the setting: update Setting: .*no such table`, loggedError())

	require.NoError(t, db.Close())
	assert.Equal(t, "save the setting: begin a transaction: sql: database is closed", loggedError())
}
