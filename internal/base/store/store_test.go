package store_test

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"reflect"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/store/storetest"
)

// TestStore is the behaviour that every database must show.
func TestStore(t *testing.T) {
	storetest.Each(t, func(t *testing.T, opts store.Options) {
		t.Run("processes that start together migrate once and agree", func(t *testing.T) { startTogether(t, opts) })
		db := storetest.Open(t, opts)
		for name, test := range map[string]func(*testing.T, *store.DB){
			"values come back as written":            roundTrip,
			"addresses compare exactly":              exactText,
			"constraint errors are translated":       constraints,
			"a failed transaction leaves nothing":    rollback,
			"long lists are batched":                 batches,
			"one of several racing deletes wins":     racingDeletes,
			"writes to one account are serialized":   serializedWrites,
			"a failed statement is named":            namedFailures,
			"a stale security stamp writes nothing":  staleStamp,
			"a snapshot does not see later commits":  snapshot,
			"a sweep takes what has expired":         sweep,
			"deleting an account takes all its rows": deleteUser,
		} {
			t.Run(name, func(t *testing.T) { test(t, db) })
		}
		t.Run("a schema from a later release is refused", func(t *testing.T) {
			write(t, db, func(tx *gorm.DB) error {
				return tx.Exec("INSERT INTO "+store.VersionTable+" (version_id, is_applied) VALUES (9999, ?)", true).Error
			})
			_, err := store.Open(t.Context(), opts)
			require.ErrorContains(t, err, "upgrade fidovault")
		})
	})
}

func startTogether(t *testing.T, opts store.Options) {
	values := make([]string, 4)
	race(len(values), func(i int) {
		db, err := store.Open(t.Context(), opts)
		if assert.NoError(t, err) {
			values[i], err = db.InitSetting(t.Context(), "Race", strconv.Itoa(i))
			assert.NoError(t, errors.Join(err, db.Close()))
		}
	})
	for _, value := range values {
		assert.Equal(t, values[0], value)
	}
}

func roundTrip(t *testing.T, db *store.DB) {
	user := addUser(t, db)
	read, err := db.UserByID(t.Context(), user.ID)
	require.NoError(t, err)
	read.CreationDate, read.RevisionDate = read.CreationDate.UTC(), read.RevisionDate.UTC()
	assert.Equal(t, user, read)

	item := newItem(db, user)
	item.Data = strings.Repeat("ü€😀", 50_000)
	item.DeletedDate = new(time.Date(2031, 1, 2, 3, 4, 5, 678901000, time.UTC))
	write(t, db, func(tx *gorm.DB) error { return tx.Create(&item).Error })
	var stored store.Cipher
	require.NoError(t, db.Read(t.Context()).Where(`"Id" = ?`, item.ID).Take(&stored).Error)
	assert.Equal(t, item.Data, stored.Data)
	assert.Equal(t, *item.DeletedDate, stored.DeletedDate.UTC())
	assert.Nil(t, stored.FolderID)
	assert.Nil(t, stored.ArchivedDate)
}

func exactText(t *testing.T, db *store.DB) {
	user := addUser(t, db)
	for _, other := range []string{strings.ToUpper(user.Email), strings.Replace(user.Email, "é", "e", 1)} {
		found, err := db.UserByEmail(t.Context(), other)
		require.NoError(t, err)
		assert.Nil(t, found, other)
	}
}

func constraints(t *testing.T, db *store.DB) {
	twin := *addUser(t, db)
	require.ErrorIs(t, db.Write(t.Context(), func(tx *gorm.DB) error { return tx.Create(&twin).Error }), store.ErrDuplicate)
	twin.ID = uuid.New()
	require.ErrorIs(t, db.Write(t.Context(), func(tx *gorm.DB) error { return tx.Create(&twin).Error }), store.ErrDuplicate)
	orphan := newItem(db, &twin)
	require.ErrorIs(t, db.Write(t.Context(), func(tx *gorm.DB) error { return tx.Create(&orphan).Error }), store.ErrForeignKey)
}

func namedFailures(t *testing.T, db *store.DB) {
	user := addUser(t, db)
	const value = "a private value"
	for name, statement := range map[string]func(tx *gorm.DB) *gorm.DB{
		"insert User":   func(tx *gorm.DB) *gorm.DB { return tx.Create(user) },
		"select Cipher": func(tx *gorm.DB) *gorm.DB { return tx.Where(`"Cipher"."Missing" = ?`, value).Find(&[]store.Cipher{}) },
		"update Cipher": func(tx *gorm.DB) *gorm.DB {
			return tx.Model(&store.Cipher{}).Where(`"UserId" = ?`, user.ID).Update("Missing", value)
		},
		"delete Folder":  func(tx *gorm.DB) *gorm.DB { return tx.Where(`"Folder"."Missing" = ?`, value).Delete(&store.Folder{}) },
		"update Missing": func(tx *gorm.DB) *gorm.DB { return tx.Exec(`UPDATE "Missing" SET "Name" = ?`, value) },
		"select Missing": func(tx *gorm.DB) *gorm.DB {
			return tx.Raw(`SELECT "Id" FROM "Missing" WHERE "Name" = ?`, value).Scan(new(string))
		},
	} {
		err := db.Write(t.Context(), func(tx *gorm.DB) error { return statement(tx).Error })
		require.ErrorContains(t, err, name+": ")
		assert.NotContains(t, err.Error(), value)
	}

	err := db.Read(t.Context()).Where(`"Id" = ?`, uuid.New()).Take(&store.User{}).Error
	require.ErrorIs(t, err, store.ErrNotFound)
	assert.EqualError(t, err, "select User: record not found")
}

func rollback(t *testing.T, db *store.DB) {
	user, failure := addUser(t, db), errors.New("changed my mind")
	err := db.Revise(t.Context(), user, func(tx *gorm.DB) error {
		return errors.Join(store.Insert(tx, []store.Cipher{newItem(db, user)}), failure)
	})
	require.ErrorIs(t, err, failure)
	assert.Zero(t, count(t, db.Read(t.Context()), &store.Cipher{}, user))
}

func batches(t *testing.T, db *store.DB) {
	user := addUser(t, db)
	items, ids := make([]store.Cipher, 2500), make([]uuid.UUID, 2500)
	for i := range items {
		items[i] = newItem(db, user)
		ids[i] = items[i].ID
	}
	write(t, db, func(tx *gorm.DB) error { return store.Insert(tx, items) })
	write(t, db, func(tx *gorm.DB) error {
		deleted, err := store.InBatches(ids[1:], func(ids []uuid.UUID) *gorm.DB {
			return tx.Where(`"Id" IN ?`, ids).Delete(&store.Cipher{})
		})
		assert.Equal(t, len(ids)-1, deleted)
		return err
	})
	assert.Equal(t, 1, count(t, db.Read(t.Context()), &store.Cipher{}, user))
}

func racingDeletes(t *testing.T, db *store.DB) {
	challenge := newChallenge(addUser(t, db), db.Now().Add(time.Hour))
	write(t, db, func(tx *gorm.DB) error { return tx.Create(&challenge).Error })
	var winners atomic.Int32
	race(8, func(int) {
		err := db.Write(t.Context(), func(tx *gorm.DB) error {
			deleted := tx.Where(`"ChallengeHash" = ?`, challenge.ChallengeHash).Delete(&store.Fido2Challenge{})
			return store.Affected(deleted, store.ErrNotFound)
		})
		if err == nil {
			winners.Add(1)
		} else {
			assert.ErrorIs(t, err, store.ErrNotFound)
		}
	})
	assert.EqualValues(t, 1, winners.Load())
}

func serializedWrites(t *testing.T, db *store.DB) {
	user := addUser(t, db)
	race(8, func(int) {
		assert.NoError(t, db.Revise(t.Context(), user, func(tx *gorm.DB) error {
			current, err := store.ReloadUser(tx, user)
			return errors.Join(err, store.UpdateUser(tx, user, store.Columns{"KdfMemory": current.KDFMemory + 1}))
		}))
	})
	after, err := db.UserByID(t.Context(), user.ID)
	require.NoError(t, err)
	assert.Equal(t, 8, after.KDFMemory)
	assert.True(t, after.RevisionDate.After(user.RevisionDate))
}

func staleStamp(t *testing.T, db *store.DB) {
	user := addUser(t, db)
	write(t, db, func(tx *gorm.DB) error { return store.UpdateUser(tx, user, store.Columns{"SecurityStamp": uuid.New()}) })
	err := db.WriteAs(t.Context(), user, func(*gorm.DB) error { return errors.New("the work ran") })
	require.ErrorIs(t, err, store.ErrStaleUser)
}

func snapshot(t *testing.T, db *store.DB) {
	user := addUser(t, db)
	require.NoError(t, db.Snapshot(t.Context(), func(tx *gorm.DB) error {
		assert.Zero(t, count(t, tx, &store.Cipher{}, user))
		write(t, db, func(tx *gorm.DB) error { return store.Insert(tx, []store.Cipher{newItem(db, user)}) })
		assert.Zero(t, count(t, tx, &store.Cipher{}, user))
		return nil
	}))
	assert.Equal(t, 1, count(t, db.Read(t.Context()), &store.Cipher{}, user))
}

func sweep(t *testing.T, db *store.DB) {
	user := addUser(t, db)
	// Whole seconds and fractions are mixed, because SQLite compares dates as text.
	challenges := []store.Fido2Challenge{newChallenge(user, db.Now().Add(time.Hour).Truncate(time.Second))}
	for i := range 250 {
		timeOut := db.Now().Truncate(time.Second).Add(-time.Duration(i) * 250 * time.Millisecond)
		challenges = append(challenges, newChallenge(user, timeOut))
	}
	write(t, db, func(tx *gorm.DB) error { return store.Insert(tx, challenges) })
	require.NoError(t, store.Sweep[store.Fido2Challenge, int64](t.Context(), db, "TimeOutDate"))
	assert.Equal(t, 1, count(t, db.Read(t.Context()), &store.Fido2Challenge{}, user))
}

func deleteUser(t *testing.T, db *store.DB) {
	leaving, staying := addUser(t, db), addUser(t, db)
	for _, user := range []*store.User{leaving, staying} {
		for _, row := range rowsOf(db, user) {
			write(t, db, func(tx *gorm.DB) error { return tx.Create(row).Error })
		}
	}
	write(t, db, func(tx *gorm.DB) error { return store.DeleteUser(tx, leaving) })
	for _, model := range store.Models() {
		if _, owned := reflect.TypeOf(model).Elem().FieldByName("UserID"); owned {
			assert.Zero(t, count(t, db.Read(t.Context()), model, leaving), "%T", model)
			assert.Equal(t, 1, count(t, db.Read(t.Context()), model, staying), "rowsOf needs a %T", model)
		}
	}
	gone, err := db.UserByID(t.Context(), leaving.ID)
	require.NoError(t, err)
	assert.Nil(t, gone)
}

// rowsOf returns one row for each table that belongs to a user.
func rowsOf(db *store.DB, user *store.User) []any {
	now := db.Now()
	device := &store.Device{ID: uuid.New(), UserID: user.ID, CreationDate: now, LastActivityDate: now}
	folder := &store.Folder{ID: uuid.New(), UserID: user.ID, RevisionDate: now}
	item := newItem(db, user)
	item.FolderID = &folder.ID
	file := &store.File{ID: uuid.New(), OwnerID: user.ID, CreationDate: now}
	team := &store.Organization{ID: uuid.New(), CreationDate: now, RevisionDate: now}
	member := &store.Membership{ID: uuid.New(), OrganizationID: team.ID, UserID: &user.ID, CreationDate: now, RevisionDate: now}
	collection := &store.Collection{ID: uuid.New(), OrganizationID: team.ID}
	shared := newItem(db, user)
	shared.UserID, shared.OrganizationID = nil, &team.ID
	return []any{
		device, folder, &item, file, team, member, collection, &shared,
		&store.CollectionMember{MembershipID: member.ID, CollectionID: collection.ID, OrganizationID: team.ID},
		&store.ItemPreference{UserID: user.ID, CipherID: shared.ID, OrganizationID: team.ID, FolderID: &folder.ID},
		&store.SsoLink{ID: uuid.New(), UserID: user.ID, IdentityHash: randomHash(), CreationDate: now},
		&store.LoginRequest{ID: uuid.New(), UserID: &user.ID, CodeHash: randomHash(), CreationDate: now, ExpirationDate: now},
		&store.EmergencyAccess{ID: uuid.New(), UserID: user.ID, CreationDate: now},
		&store.Attachment{ID: file.ID, UserID: &user.ID, CipherID: item.ID},
		&store.Send{ID: uuid.New(), UserID: user.ID, FileID: &file.ID, RevisionDate: now, DeletionDate: now},
		new(newChallenge(user, now.Add(time.Hour))),
		&store.Session{ID: uuid.New(), UserID: user.ID, DeviceID: device.ID, RefreshHash: randomHash(), ExpirationDate: now},
		&store.Token{ID: uuid.New(), UserID: &user.ID, Hash: randomHash(), ExpirationDate: now},
		&store.SecondFactor{ID: uuid.New(), UserID: user.ID, CreationDate: now},
		&store.Activity{ID: uuid.New(), UserID: user.ID, CreationDate: now, ExpirationDate: now},
		&store.DomainRules{UserID: user.ID, Data: "{}"},
		&store.Fido2Key{ID: uuid.New(), UserID: user.ID, CredentialHash: randomHash(), CreationDate: now},
	}
}

func addUser(t *testing.T, db *store.DB) *store.User {
	t.Helper()
	user := &store.User{
		ID: uuid.New(), Email: "é" + uuid.NewString() + "@example.com", EmailVerified: true, Name: "名前 😀",
		PasswordHash: randomHash(), PasswordSalt: randomHash(), PasswordRounds: 600_000, KDFIterations: 600_000,
		SecurityStamp: uuid.New(), CreationDate: db.Now(), RevisionDate: db.Now().Add(-time.Minute),
	}
	write(t, db, func(tx *gorm.DB) error { return tx.Create(user).Error })
	return user
}

func newItem(db *store.DB, user *store.User) store.Cipher {
	return store.Cipher{ID: uuid.New(), UserID: &user.ID, Type: 1, Data: "{}", CreationDate: db.Now(), RevisionDate: db.Now()}
}

func newChallenge(user *store.User, timeOut time.Time) store.Fido2Challenge {
	return store.Fido2Challenge{UserID: &user.ID, ChallengeHash: randomHash(), CreationDate: timeOut, TimeOutDate: timeOut}
}

func randomHash() []byte {
	sum := sha256.Sum256([]byte(rand.Text()))
	return sum[:]
}

func write(t *testing.T, db *store.DB, work func(tx *gorm.DB) error) {
	t.Helper()
	require.NoError(t, db.Write(t.Context(), work))
}

func count(t *testing.T, tx *gorm.DB, model any, user *store.User) int {
	t.Helper()
	var rows int64
	require.NoError(t, tx.Model(model).Where(`"UserId" = ?`, user.ID).Count(&rows).Error)
	return int(rows)
}

func race(runners int, run func(i int)) {
	var group sync.WaitGroup
	for i := range runners {
		group.Go(func() { run(i) })
	}
	group.Wait()
}
