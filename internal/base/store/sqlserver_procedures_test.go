package store_test

import (
	"crypto/sha256"
	"database/sql"
	"fmt"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/store/storetest"
)

// tool stands for an operator's program that uses the views and procedures.
type tool struct {
	t  *testing.T
	db *store.DB
}

func (o tool) exec(statement string, args ...any) {
	o.t.Helper()
	require.NoError(o.t, o.db.Read(o.t.Context()).Exec(statement, args...).Error)
}

func fetch[Row any](o tool, statement string, args ...any) (rows []Row) {
	o.t.Helper()
	require.NoError(o.t, o.db.Read(o.t.Context()).Raw(statement, args...).Scan(&rows).Error)
	return rows
}

func TestSQLServerViewsAndProcedures(t *testing.T) {
	onSQLServer(t, func(t *testing.T, server string) {
		db := storetest.Open(t, store.Options{URL: storetest.NewDatabase(t, server)})
		t.Run("keys", func(t *testing.T) { keyProcedures(t, tool{t, db}) })
		t.Run("challenges", func(t *testing.T) { challengeProcedures(t, tool{t, db}) })
	})
}

func keyProcedures(t *testing.T, o tool) {
	ada, bob, now := addUser(t, o.db), addUser(t, o.db), o.db.Now()
	create := func(user *store.User, credential string, at time.Time) uuid.UUID {
		id := uuid.New()
		o.exec(`EXEC Fido2Key_Create ?, ?, ?, ?, ?, ?, 0, 1, ?, 0, ?, ?`,
			id, user.ID, "Clé 🔑", credential, "pQECAyY", int64(1)<<32, "usb,nfc", at, "vault.example.com")
		return id
	}
	names := func(keys []store.Fido2Key) (credentials []string) {
		for _, key := range keys {
			credentials = append(credentials, fmt.Sprint(key.CredentialID, " in slot ", key.Slot))
		}
		return credentials
	}
	first := create(ada, "aB_-", now)
	create(ada, "Ab_-", now.Add(-time.Hour))
	create(bob, "bob", now)

	crossPlatform := 1
	expected := store.Fido2Key{
		ID: first, UserID: ada.ID, Name: "Clé 🔑", RPID: "vault.example.com", CredentialID: "aB_-", PublicKey: "pQECAyY",
		SignatureCounter: 1 << 32, AuthenticatorType: &crossPlatform, Transports: "usb,nfc", Slot: 1, CreationDate: now,
	}
	assert.Equal(t, []store.Fido2Key{expected}, fetch[store.Fido2Key](o, `EXEC Fido2Key_ReadById ?`, first))
	hash := sha256.Sum256([]byte("aB_-"))
	byHash := fetch[store.Fido2Key](o, `SELECT * FROM "Fido2Key" WHERE "CredentialHash" = ?`, hash[:])
	assert.Len(t, byHash, 1, "the server finds a key by this hash")
	byUser := fetch[store.Fido2Key](o, `EXEC Fido2Key_ReadByUserId ?`, ada.ID)
	assert.Equal(t, []string{"Ab_- in slot 2", "aB_- in slot 1"}, names(byUser))
	assert.Len(t, fetch[store.Fido2Key](o, `SELECT * FROM Fido2KeyView`), 3)

	o.exec(`EXEC Fido2Key_UpdateSignatureCounter ?, ?`, first, expected.SignatureCounter+5)
	o.exec(`EXEC Fido2Key_UpdateSignatureCounter ?, ?`, first, 7)
	updated := fetch[store.Fido2Key](o, `EXEC Fido2Key_ReadById ?`, first)[0]
	assert.Equal(t, expected.SignatureCounter+5, updated.SignatureCounter, "it never goes back")

	o.exec(`EXEC Fido2Key_DeleteById ?`, first)
	assert.Equal(t, []string{"Ab_- in slot 2"}, names(fetch[store.Fido2Key](o, `EXEC Fido2Key_ReadByUserId ?`, ada.ID)))
	o.exec(`EXEC Fido2Key_DeleteByUserId ?`, ada.ID)
	assert.Equal(t, []string{"bob in slot 1"}, names(fetch[store.Fido2Key](o, `SELECT * FROM Fido2KeyView`)))
}

func challengeProcedures(t *testing.T, o tool) {
	ada, now := addUser(t, o.db), o.db.Now()
	pool, err := o.db.Read(t.Context()).DB()
	require.NoError(t, err)
	create := func(user uuid.NullUUID, challenge string, at time.Time) (id int64) {
		_, err := pool.ExecContext(t.Context(), `EXEC Fido2Challenge_Create @p1, @p2, @p3, 1, @p4, @p5, @id OUTPUT`,
			user, "https://vault.example.com", `{"challenge":"`+challenge+`"}`, at, at.Add(10*time.Minute),
			sql.Named("id", sql.Out{Dest: &id}))
		require.NoError(t, err)
		return id
	}
	ids := func(statement string, args ...any) (ids []int64) {
		for _, challenge := range fetch[store.Fido2Challenge](o, statement, args...) {
			ids = append(ids, challenge.ID)
		}
		return ids
	}
	owner := uuid.NullUUID{UUID: ada.ID, Valid: true}
	newest := create(owner, "newest", now)
	older := create(owner, "older", now.Add(-time.Minute))
	anonymous := create(uuid.NullUUID{}, "anyone", now)
	for i := range 103 {
		create(owner, fmt.Sprint("expired", i), now.Add(-time.Hour))
	}

	assert.Equal(t, []store.Fido2Challenge{{
		ID: newest, UserID: &ada.ID, Origin: "https://vault.example.com", Options: `{"challenge":"newest"}`, Action: 1,
		CreationDate: now, TimeOutDate: now.Add(10 * time.Minute),
	}}, fetch[store.Fido2Challenge](o, `EXEC Fido2Challenge_ReadLastCreatedByUserId ?`, ada.ID))
	hash := sha256.Sum256([]byte("older"))
	byHash := ids(`SELECT * FROM "Fido2Challenge" WHERE "ChallengeHash" = ?`, hash[:])
	assert.Equal(t, []int64{older}, byHash, "the server finds a challenge by this hash")
	assert.Equal(t, []int64{newest, older, anonymous}, ids(`EXEC Fido2Challenge_ReadManyNotExpired`))

	o.exec(`EXEC Fido2Challenge_DeleteManyExpired`)
	assert.Len(t, ids(`SELECT * FROM Fido2ChallengeView`), 3+3, "one call deletes 100")
	o.exec(`EXEC Fido2Challenge_DeleteManyExpired`)
	o.exec(`EXEC Fido2Challenge_DeleteById ?`, older)
	assert.ElementsMatch(t, []int64{newest, anonymous}, ids(`SELECT * FROM Fido2ChallengeView`))
}
