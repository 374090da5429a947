package doctor

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"github.com/fidovault/fidovault/internal/base/seal"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/fido2"
)

// sealedSetting is what package auth seals on the first start, and so proves a server key.
const sealedSetting = "SigningKey"

const sameSettings = "Give this command the server's settings, folder and user, or start the server once."

func (e *checker) checkDatabase(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	db, err := store.Inspect(ctx, store.Options{URL: e.Settings.DatabaseURL, DataDir: e.Settings.DataDir})
	if err != nil {
		e.failToOpen(err)
		return
	}
	defer db.Close()

	versions := fmt.Sprintf("The schema is version %d, and this release has %d.", db.Version, db.Latest)
	switch {
	case db.Version == 0:
		e.fail("database.empty", "The "+db.Dialect()+" database holds no vault.", sameSettings)
		return
	case db.Version > db.Latest:
		e.fail("database.newer", versions, "Upgrade fidovault, on every machine.")
		return
	case db.Version < db.Latest:
		e.warn("database.older", versions, "Take a backup, then start this release: it migrates.")
	}
	if err := errors.Join(e.checkServerKey(ctx, db), e.checkKeys(ctx, db)); err != nil {
		e.fail("database.unreadable", fmt.Sprintf("A query failed: %v.", err), "Check the database user's rights. If a table is damaged, restore a backup.")
	}
	e.pass("database", "The %s database answers, and its schema is current.", db.Dialect())
}

func (e *checker) failToOpen(err error) {
	file := filepath.Join(e.Settings.DataDir, store.SQLiteFile)
	message := fmt.Sprintf("The database cannot be opened: %v.", err)
	switch {
	case e.Settings.DatabaseURL == "" && errors.Is(err, fs.ErrNotExist):
		e.fail("database.missing", "There is no database at "+file+".", sameSettings)
	case e.Settings.DatabaseURL == "":
		e.fail("database.unreadable", message, "Run this as the user who owns "+file+". If the file is damaged, restore a backup.")
	case isUnreachable(err):
		e.fail("database.unreachable", message, "Start the database server, and check the host and port in FIDOVAULT_DATABASE_URL.")
	default:
		e.fail("database.refused", message, "Check the user, password, database name and TLS options in FIDOVAULT_DATABASE_URL.")
	}
}

func (e *checker) checkServerKey(ctx context.Context, db *store.Inspection) error {
	sealed, err := db.Setting(ctx, sealedSetting)
	if err != nil {
		return err
	}
	if sealed == "" {
		e.skip("server-key", "Nothing is sealed under a server key yet.")
		return nil
	}
	file := filepath.Join(e.Settings.DataDir, seal.KeyFile)
	restore := "Put the original key at " + file + " or in FIDOVAULT_SERVER_KEY. The server does not start without it."
	key := e.Settings.ServerKey
	if key == nil {
		stored, err := seal.ReadKey(e.Settings.DataDir)
		if key = &stored; err != nil {
			e.fail("server-key.missing", fmt.Sprintf("The server key cannot be read: %v.", err), restore)
			return nil
		}
		if info, err := os.Stat(file); err == nil && info.Mode().Perm()&0o004 != 0 && runtime.GOOS != "windows" {
			e.warn("server-key.exposed", file+" is readable by all users.", "chmod 600 "+file)
		}
	}
	if _, err := key.Open(sealedSetting, sealed); err != nil {
		e.fail("server-key.wrong", "The database was set up with another server key.", restore)
	}
	e.pass("server-key", "It opens what the database has sealed.")
	return nil
}

func (e *checker) checkKeys(ctx context.Context, db *store.Inspection) error {
	rpID := e.Settings.FIDO2.RPID
	if e.server != nil {
		rpID = e.server.RPID
	}
	stranded, err := fido2.KeysOfOtherDomains(db.Read(ctx), rpID)
	if err != nil {
		return err
	}
	for _, keys := range stranded {
		e.fail("keys.stranded", fmt.Sprintf("The RP ID is %s, so the security keys registered for %s (%d in all) no longer work.", rpID, keys.RPID, keys.Count),
			"Set the host in FIDOVAULT_URL back to "+keys.RPID+", or have their owners log in with their recovery codes and register again.")
	}
	e.pass("keys", "No security key belongs to another RP ID than %s.", rpID)
	return nil
}
