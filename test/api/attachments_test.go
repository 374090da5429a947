package api_test

import (
	"bytes"
	"crypto/rand"
	"io/fs"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/blob"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/files"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/ops/backup"
)

func attachmentPath(item, id string) string { return "/api/ciphers/" + item + "/attachment/" + id }

func (u *user) beginAttachment(item string, size any) reply {
	return u.post(attachmentPath(item, "v2"), obj{"key": enc("key"), "fileName": enc("file"), "fileSize": size})
}

// upload posts a file as clients do.
func (c caller) upload(path string, content []byte) reply { return c.uploadPart(path, content, true) }

func (c caller) uploadPart(path string, content []byte, complete bool) reply {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	must(must(form.CreateFormFile("data", "2.cut/at/the/slash")).Write(content))
	if complete {
		require.NoError(c.t, form.Close())
	}
	return c.withHeader("Content-Type", form.FormDataContentType()).post(path, body.Bytes())
}

func (u *user) attach(item string, content []byte) string {
	u.t.Helper()
	id := u.beginAttachment(item, len(content)).ok().text("attachmentId")
	u.upload(attachmentPath(item, id), content).ok()
	return id
}

func (s *server) follow(link string) reply { return s.get(strings.TrimPrefix(link, s.URL)) }

func randomBytes(size int) []byte {
	content := make([]byte, size)
	rand.Read(content)
	return content
}

// eachStorage runs test on disk, and on an S3 server that someone else wrote. stored counts what the storage holds.
func eachStorage(t *testing.T, test func(s *server, stored func() int)) {
	t.Parallel()
	t.Run("disk", func(t *testing.T) {
		s := start(t, "URL=http://localhost:{port}/sub")
		test(s, func() (count int) {
			_ = filepath.WalkDir(filepath.Join(s.Core.Config.DataDir, "files"),
				func(_ string, entry fs.DirEntry, err error) error {
					if err == nil && !entry.IsDir() {
						count++
					}
					return nil
				})
			return count
		})
	})
	t.Run("s3", func(t *testing.T) {
		backend := s3mem.New()
		require.NoError(t, backend.CreateBucket("vault"))
		s3 := httptest.NewServer(gofakes3.New(backend).Server())
		t.Cleanup(s3.Close)
		s := start(t, "S3_URL="+s3.URL+"/vault/files", "S3_ACCESS_KEY=key", "S3_SECRET_KEY=secret", "S3_REGION=local")
		test(s, func() int {
			uploads := caller{t, s3.URL, http.Header{}}.get("/vault?uploads")
			return len(must(backend.ListBucket("vault", nil, gofakes3.ListBucketPage{})).Contents) +
				bytes.Count(uploads.body, []byte("<Upload>"))
		})
	})
}

func TestAttachmentsRoundTripAndAreSweptOnceDeleted(t *testing.T) {
	eachStorage(t, func(s *server, stored func() int) {
		t, ada := s.t, s.signUp("ada")
		item := ada.addItem(nil)
		var ids []string
		for _, size := range []int{1, 300 << 10, 10 << 20} {
			content := randomBytes(size)
			begun := ada.beginAttachment(item, strconv.Itoa(size)).ok().has(obj{"fileUploadType": 0})
			ids = append(ids, begun.text("attachmentId"))
			path := attachmentPath(item, begun.text("attachmentId"))
			assert.Len(t, begun.list("cipherResponse.attachments"), len(ids))
			ada.get(path).is(http.StatusNotFound)

			ada.upload(path, content).ok()
			ada.upload(path, content).is(http.StatusNotFound)
			assert.Equal(t, begun.text("cipherResponse.revisionDate"), ada.item(item).text("revisionDate"))
			link := ada.get(path).ok().has(obj{"size": strconv.Itoa(size)}).text("url")
			assert.True(t, bytes.Equal(content, s.follow(link).ok().body))
		}
		assert.Equal(t, []any{"1 Bytes", "300 KB", "10 MB"}, ada.sync().pluck("ciphers.0.attachments", "sizeName"))

		link := ada.get(attachmentPath(item, ids[0])).text("url")
		assert.Len(t, ada.delete(attachmentPath(item, ids[0]), nil).ok().list("cipher.attachments"), 2)
		s.follow(link).is(http.StatusNotFound)
		for _, left := range []int{3, 2} {
			require.NoError(t, s.RunJobs(t.Context()))
			assert.Equal(t, left, stored(), "a deleted file is kept a while for running backups")
			s.Advance(7 * time.Hour)
		}
		ada.logIn().post("/api/accounts/delete", ada.proof(nil)).ok()
		for range 2 {
			require.NoError(t, s.RunJobs(t.Context()))
			s.Advance(7 * time.Hour)
		}
		assert.Zero(t, stored())
	})
}

func TestABadUploadLeavesNoFileAndNoBrokenItem(t *testing.T) {
	eachStorage(t, func(s *server, stored func() int) {
		t, ada := s.t, s.signUp("ada")
		item, content := ada.addItem(nil), randomBytes(6<<20)
		path := attachmentPath(item, ada.beginAttachment(item, len(content)).ok().text("attachmentId"))

		ada.uploadPart(path, content, false).refused("cut off")
		ada.upload(path, content[1:]).refused("stated size")
		ada.upload(path, append(content, make([]byte, 100)...)).refused("stated size")
		ada.post(path, obj{}).refused("multipart")
		assert.Zero(t, stored())
		assert.Nil(t, ada.sync().at("ciphers.0.attachments"))

		ada.get(path + "/renew").ok()
		s.Advance(25 * time.Hour)
		require.NoError(t, s.RunJobs(t.Context()))
		ada.logIn().get(path + "/renew").is(http.StatusNotFound)
	})
}

func TestADownloadLinkIsForOneFileAndAFewMinutes(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	item := ada.addItem(nil)
	first, second := ada.attach(item, []byte("first")), ada.attach(item, []byte("second"))
	link := ada.get(attachmentPath(item, first)).text("url")
	assert.Equal(t, "attachment", s.follow(link).ok().header.Get("Content-Disposition"))
	s.follow(strings.Replace(link, first, second, 1)).is(http.StatusNotFound)
	ada.get("/attachments/" + first).is(http.StatusNotFound)
	s.Advance(6 * time.Minute)
	s.follow(link).is(http.StatusNotFound)
}

func TestFileSizeAndQuotaHoldUnderARace(t *testing.T) {
	ada := start(t, "MAX_FILE_SIZE=1 KB", "STORAGE_QUOTA=1.5kb").signUp("ada")
	item := ada.addItem(nil)
	ada.beginAttachment(item, 2000).refused("at most 1 KB")
	ada.beginAttachment(item, -1).refused("above zero")
	assert.Equal(t, oneWinnerOf(6), race(6, func(int) reply { return ada.beginAttachment(item, 1000) }))
	ada.beginAttachment(item, 1000).refused("Not enough storage")

	ada.delete("/api/ciphers/"+item, nil).ok()
	ada.attach(ada.addItem(nil), make([]byte, 1000))
	ada.post("/api/ciphers/purge", ada.proof(nil)).ok()
}

func TestAnItemCannotGetANewKeyWithoutItsAttachments(t *testing.T) {
	ada := start(t).signUp("ada")
	item := ada.addItem(nil)
	id, rewrapped := ada.attach(item, []byte("file")), obj{"fileName": enc("file"), "key": enc("key")}
	ada.put("/api/ciphers/"+item, loginItem(nil)).ok().has(obj{"attachments.0.id": id})
	ada.put("/api/ciphers/"+item, loginItem(obj{"key": enc("item key")})).refused("attachments must be encrypted again")
	key := ada.put("/api/ciphers/"+item, loginItem(obj{"key": enc("item key"), "attachments2": obj{id: rewrapped}})).ok().
		has(obj{"attachments.0.key": rewrapped["key"]}).text("key")
	ada.put("/api/ciphers/"+item, loginItem(obj{"key": key})).ok()
	ada.put("/api/ciphers/"+item, loginItem(obj{"key": enc("another key")})).refused("attachments must be encrypted again")
}

func TestARotationMustCoverEveryAttachment(t *testing.T) {
	ada := start(t).signUp("ada")
	plain, keyed := ada.addItem(nil), ada.addItem(obj{"key": enc("item key")})
	id, rewrapped := ada.attach(plain, []byte("file")), obj{"fileName": enc("file"), "key": enc("key")}
	other := ada.attach(keyed, []byte("file"))
	rotate := func(attachments obj) reply {
		restate := func(id string, changes obj) obj {
			return loginItem(with(changes, obj{"id": id, "lastKnownRevisionDate": ada.item(id).text("revisionDate")}))
		}
		return ada.post("/api/accounts/key-management/rotate-user-account-keys", obj{
			"oldMasterKeyAuthenticationHash": ada.hash,
			"accountKeys": obj{"accountPublicKey": keyPair().
				PublicKey, "userKeyEncryptedAccountPrivateKey": enc("private")},
			"accountUnlockData": obj{"masterPasswordUnlockData": obj{
				"kdfIterations": 600_000, "email": ada.email, "masterKeyAuthenticationHash": ada.hash,
				"masterKeyEncryptedUserKey": enc("user key"),
			}},
			"accountData": obj{"ciphers": []obj{restate(plain, obj{"attachments2": attachments}),
				restate(keyed, obj{"key": enc("item key"), "attachments2": attachments})}},
		})
	}
	rotate(obj{id: rewrapped}).refused("attachments must be encrypted again")
	rotate(obj{id: rewrapped, other: rewrapped}).ok()
	ada.logIn().item(plain).has(obj{"attachments.0.key": rewrapped["key"]})
}

func TestOldTrashIsEmptiedByAnyNumberOfProcesses(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	old, recent, kept := ada.addItem(nil), ada.addItem(nil), ada.addItem(nil)
	ada.attach(old, []byte("file"))
	ada.put("/api/ciphers/"+old+"/delete", nil).ok()
	s.Advance(2 * 24 * time.Hour)
	ada.logIn().put("/api/ciphers/"+recent+"/delete", nil).ok()
	s.Advance(29 * 24 * time.Hour)
	race(4, func(int) reply {
		assert.NoError(t, s.RunJobs(t.Context()))
		return reply{}
	})
	assert.ElementsMatch(t, []any{recent, kept}, ada.logIn().sync().pluck("ciphers", "id"))
}

func TestABackupCarriesAttachments(t *testing.T) {
	eachStorage(t, func(s *server, _ func() int) {
		t, ada := s.t, s.signUp("ada")
		item, content := ada.addItem(nil), randomBytes(400<<10)
		id := ada.attach(item, content)
		ada.beginAttachment(item, 10).ok()

		var archive bytes.Buffer
		must(backup.Source{DB: s.Core.DB, Key: s.Core.Auth.ServerKey(),
			Files: s.Core.Files.Backup(s.Core.Log)}.Write(t.Context(), &archive))
		// A change of database restores into the storage that the old installation still uses.
		failing := backup.Target{Database: store.Options{DataDir: t.TempDir()}, Files: s.Core.Files.Backup(s.Core.Log)}
		_, err := failing.Restore(t.Context(), must(backup.NewReader(bytes.NewReader(archive.Bytes()[:archive.Len()-100]))))
		require.Error(t, err)
		assert.True(t, bytes.Equal(content, s.follow(ada.get(attachmentPath(item, id)).text("url")).ok().body))

		dir := t.TempDir()
		target := backup.Target{Database: store.Options{DataDir: dir},
			Files: files.NewBackup(must(blob.Open(&config.Config{DataDir: dir})), s.Core.Log)}
		must(target.Restore(t.Context(), must(backup.NewReader(&archive))))

		restored := launch(t, "DATA_DIR="+dir, "DATABASE_URL=")
		ada.server = restored
		link := ada.logIn().get(attachmentPath(item, id)).ok().text("url")
		assert.True(t, bytes.Equal(content, restored.follow(link).ok().body))
	})
}

func TestDeletingFilesDoesNotGetRoundTheQuota(t *testing.T) {
	ada := start(t, "STORAGE_QUOTA=1KB").signUp("ada")
	item := ada.addItem(nil)
	for range 2 {
		ada.delete(attachmentPath(item, ada.attach(item, make([]byte, 1000))), nil).ok()
	}
	ada.beginAttachment(item, 1000).refused("deleted files")
}

func TestAFileSendIsNotSyncedUntilItsFileHasArrived(t *testing.T) {
	ada := start(t).signUp("ada")
	id, file := ada.addFileSend(nil)
	assert.Empty(t, ada.sync().list("sends"))
	ada.upload("/api/sends/"+id+"/file/"+file, []byte("file")).ok()
	assert.Equal(t, []any{id}, ada.sync().pluck("sends", "id"))
}

func TestABackupNamesALostFileAndGoesOn(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	item := ada.addItem(nil)
	lost := ada.attach(item, []byte("lost"))
	ada.attach(item, []byte("kept"))
	require.NoError(t, must(blob.Open(s.Core.Config)).Delete(t.Context(), lost))
	written := must(backup.Source{DB: s.Core.DB, Key: s.Core.Auth.ServerKey(),
		Files: s.Core.Files.Backup(s.Core.Log)}.Write(t.Context(), new(bytes.Buffer)))
	assert.EqualValues(t, 1, written.Files)
	assert.Regexp(t, "level=ERROR.*missing.*"+lost, s.Logs())
}
