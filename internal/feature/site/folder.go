package site

import (
	"cmp"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

// folderPolicy is what Bitwarden's web vault needs: WebAssembly for its cryptography, inline styles, frames for its
// connector pages, and the services that its reports and its alias generator call.
const folderPolicy = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; " +
	"img-src 'self' data: blob: https://haveibeenpwned.com; object-src 'self' blob:; " +
	"frame-src 'self' https://*.duosecurity.com https://*.duofederal.com; " +
	"connect-src 'self' https://api.pwnedpasswords.com https://api.2fa.directory https://app.simplelogin.io " +
	"https://app.addy.io https://api.fastmail.com https://api.forwardemail.net; " +
	"base-uri 'self'; form-action 'self'; frame-ancestors 'none'"

// hashedName matches the files that webpack names after their content, which therefore never change.
var hashedName = regexp.MustCompile(`(^|\.)[0-9a-f]{16,}\.`)

// vaultFolder is the path of an operator's copy of Bitwarden's web vault. It is read at each request,
// so that the copy can be replaced while the server runs.
type vaultFolder string

// findVault looks in dir and one level below, where an archive's own top folder ends up.
func findVault(dir string) (vaultFolder, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return "", fmt.Errorf("%s is a file: name the folder that the web vault is unpacked in", dir)
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return "", fmt.Errorf("the folder cannot be read: %w", err)
	}
	if vaultFolder(dir).has(indexPage) {
		return vaultFolder(dir), nil
	}
	var found []string
	for _, entry := range entries {
		if below := filepath.Join(dir, entry.Name()); vaultFolder(below).has(indexPage) {
			found = append(found, below)
		}
	}
	switch len(found) {
	case 0:
		return "", fmt.Errorf("there is no readable %s in %s or one level below it: unpack a built web vault there",
			indexPage, dir)
	case 1:
		return vaultFolder(found[0]), nil
	}
	return "", fmt.Errorf("%s holds several web vaults: name one of %s", dir, strings.Join(found, ", "))
}

// replacedPages returns the embedded pages that the operator's copy replaces. The other connector pages stay,
// because they check which clients may use them.
func (f vaultFolder) replacedPages() []string {
	return slices.DeleteFunc([]string{indexPage, ssoPage}, func(name string) bool { return !f.has(name) })
}

func (f vaultFolder) has(name string) bool {
	content, _, err := f.open(name)
	return err == nil && content.Close() == nil
}

// open refuses hidden files, kinds of file that no page needs, and links that lead out of the folder.
func (f vaultFolder) open(name string) (*os.File, fs.FileInfo, error) {
	if !fs.ValidPath(name) || strings.Contains("/"+name, "/.") || contentTypes[path.Ext(name)] == "" {
		return nil, nil, fs.ErrNotExist
	}
	content, err := os.OpenInRoot(string(f), name)
	if err != nil {
		return nil, nil, err
	}
	info, err := content.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil, nil, cmp.Or(err, content.Close(), fs.ErrNotExist)
	}
	return content, info, nil
}

func (f vaultFolder) serve(c *httpx.Context) error {
	if c.Request.Method != http.MethodGet && c.Request.Method != http.MethodHead {
		return httpx.NotFound("Route")
	}
	name := cmp.Or(strings.TrimPrefix(c.Request.URL.Path, "/"), indexPage)
	content, info, err := f.open(name)
	if err != nil {
		return httpx.NotFound("Route")
	}
	defer func() { _ = content.Close() }()

	header := c.Header()
	header.Set("Content-Type", contentTypes[path.Ext(name)])
	header.Set("Content-Security-Policy", folderPolicy)
	header.Set("ETag", fmt.Sprintf(`"%x-%x"`, info.ModTime().UnixNano(), info.Size()))
	header.Set("Cache-Control", "no-cache")
	if hashedName.MatchString(path.Base(name)) {
		header.Set("Cache-Control", "public, max-age=31536000, immutable")
	}
	http.ServeContent(c.Writer(), c.Request, name, time.Time{}, content)
	return nil
}
