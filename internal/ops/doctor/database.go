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

// sealedSetting is encrypted by package auth on the first start. Only the right server key decrypts it.
const sealedSetting = "SigningKey"

const sameSettings = "Run this command with the server's settings, in its folder and as its user. " +
	"If the server has never run, start it once."

func (c *checker) checkDatabase(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	db, err := store.Inspect(ctx, store.Options{URL: c.Settings.DatabaseURL, DataDir: c.Settings.DataDir})
	if err != nil {
		c.failToOpen(err)
		return
	}
	defer db.Close()

	versions := fmt.Sprintf("The schema is version %d, and this release has %d.", db.Version, db.Latest)
	switch {
	case db.Version == 0:
		c.fail("database.empty", "The "+db.Dialect()+" database holds no vault.", sameSettings)
		return
	case db.Version > db.Latest:
		c.fail("database.newer", versions, "Upgrade fidovault, on every machine.")
		return
	case db.Version < db.Latest:
		c.warn("database.older", versions, "Take a backup, then start this release. It migrates the database.")
	}
	if err := errors.Join(c.checkServerKey(ctx, db), c.checkKeys(ctx, db)); err != nil {
		c.fail("database.unreadable", fmt.Sprintf("A query failed: %v.", err),
			"Check the database user's rights. If a table is damaged, restore a backup.")
	}
	c.pass("database", "The %s database answers, and its schema is current.", db.Dialect())
}

func (c *checker) failToOpen(err error) {
	file := filepath.Join(c.Settings.DataDir, store.SQLiteFile)
	message := fmt.Sprintf("The database cannot be opened: %v.", err)
	switch {
	case c.Settings.DatabaseURL == "" && errors.Is(err, fs.ErrNotExist):
		c.fail("database.missing", "There is no database at "+file+".", sameSettings)
	case c.Settings.DatabaseURL == "":
		c.fail("database.unreadable", message,
			"Run this as the user who owns "+file+". If the file is damaged, restore a backup.")
	case isUnreachable(err):
		c.fail("database.unreachable", message,
			"Start the database server, and check the host and port in FIDOVAULT_DATABASE_URL.")
	default:
		c.fail("database.refused", message, "Check the user, password, database name and TLS options in FIDOVAULT_DATABASE_URL.")
	}
}

func (c *checker) checkServerKey(ctx context.Context, db *store.Inspection) error {
	sealed, err := db.Setting(ctx, sealedSetting)
	if err != nil {
		return err
	}
	if sealed == "" {
		c.skip("server-key", "Nothing is encrypted with a server key yet.")
		return nil
	}
	file := filepath.Join(c.Settings.DataDir, seal.KeyFile)
	restore := "Put the original key at " + file + " or in FIDOVAULT_SERVER_KEY. The server does not start without it."
	key := c.Settings.ServerKey
	if key == nil {
		stored, err := seal.ReadKey(c.Settings.DataDir)
		key = &stored
		if err != nil {
			c.fail("server-key.missing", fmt.Sprintf("The server key cannot be read: %v.", err), restore)
			return nil
		}
		if info, err := os.Stat(file); err == nil && info.Mode().Perm()&0o004 != 0 && runtime.GOOS != "windows" {
			c.warn("server-key.exposed", file+" is readable by all users.", "chmod 600 "+file)
		}
	}
	if _, err := key.Open(sealedSetting, sealed); err != nil {
		c.fail("server-key.wrong", "The database was set up with another server key.", restore)
	}
	c.pass("server-key", "It decrypts the secrets in the database.")
	return nil
}

func (c *checker) checkKeys(ctx context.Context, db *store.Inspection) error {
	rpID := c.Settings.FIDO2.RPID
	if c.server != nil {
		rpID = c.server.RPID
	}
	stranded, err := fido2.KeysOfOtherDomains(db.Read(ctx), rpID)
	if err != nil {
		return err
	}
	for _, keys := range stranded {
		message := fmt.Sprintf("The RP ID is %s, so the security keys registered for %s (%d in all) no longer work.",
			rpID, keys.RPID, keys.Count)
		c.fail("keys.stranded", message, "Set the host in FIDOVAULT_URL back to "+keys.RPID+
			", or ask the owners to log in with their recovery codes and register the keys again.")
	}
	c.pass("keys", "No security key is registered for an RP ID other than %s.", rpID)
	return nil
}
