package api_test

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
)

// dump returns every value in the database as text.
func (s *server) dump() string {
	s.t.Helper()
	db := s.Core.DB.Read(s.t.Context())
	tables, err := db.Migrator().GetTables()
	require.NoError(s.t, err)
	var text strings.Builder
	for _, table := range tables {
		require.NoError(s.t, writeRows(&text, db.Raw(`SELECT * FROM "`+table+`"`)))
	}
	return text.String()
}

func writeRows(text *strings.Builder, query *gorm.DB) error {
	rows, err := query.Rows()
	if err != nil {
		return err
	}
	defer rows.Close()
	columns, err := rows.Columns()
	for err == nil && rows.Next() {
		values, targets := make([]any, len(columns)), make([]any, len(columns))
		for i := range values {
			targets[i] = &values[i]
		}
		err = rows.Scan(targets...)
		for i, value := range values {
			if raw, ok := value.([]byte); ok && len(raw) == 16 {
				values[i] = uuid.UUID(raw) // as SQL Server's driver gives an id
			}
		}
		fmt.Fprintf(text, "%s\n", values)
	}
	return errors.Join(err, rows.Err())
}

func TestSecretsStayOutOfTheDatabaseAndTheLog(t *testing.T) {
	s := start(t, withMail)
	ada := s.newUser("ada")
	s.post(register, with(ada.registration(), obj{"masterPasswordHint": "a telling hint"})).ok()
	key := ada.logIn().addKey(new(securityKey))
	secrets := obj{
		"hint":            "a telling hint",
		"password hash":   ada.hash,
		"wrong hash":      "a-wrong-hash",
		"remember token":  ada.remember(key)["twoFactorToken"],
		"refresh token":   ada.refreshToken,
		"access token":    ada.refresh().text("access_token"),
		"API key":         ada.post(accounts+"/api-key", ada.proof(nil)).text("apiKey"),
		"recovery code":   ada.recoveryCode(),
		"invitation":      s.invite("")["invitationToken"],
		"token in query":  uuid.NewString(),
		"plain text item": "not-encrypted",
	}
	ada.grant(obj{"password": secrets["wrong hash"]}).refused("")
	ada.apiKeyGrant(secrets["API key"].(string)).ok()
	ada.get(fmt.Sprint("/api/sync?access_token=", secrets["token in query"])).ok()
	ada.post("/api/ciphers", loginItem(obj{"notes": secrets["plain text item"]})).refused("notes")

	database, log := s.dump(), s.Logs()
	require.Contains(t, database, ada.email)
	require.Contains(t, log, ada.id)
	for name, secret := range secrets {
		assert.False(t, strings.Contains(database, secret.(string)), "the database holds the %s", name)
		assert.False(t, strings.Contains(log, secret.(string)), "the log holds the %s", name)
	}
}

func TestAFaultIsPrivateAndLogsNobodyOut(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	require.NoError(t, s.exec(`DROP TABLE "Session"`))
	for _, answer := range []reply{ada.profile(), ada.refresh()} {
		answer.is(http.StatusInternalServerError)
		assert.NotContains(t, string(answer.body), "Session")
		assert.NotContains(t, string(answer.body), "invalid_grant")
	}
	assert.Contains(t, s.Logs(), "Session")
}
