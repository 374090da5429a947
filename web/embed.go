// Package web holds the web vault and the WebAuthn connector pages, embedded in the binary.
package web

import (
	"embed"
	"io/fs"
)

//go:embed public
var embedded embed.FS

// Files returns the pages and their assets, with index.html at the root.
func Files() fs.FS {
	files, err := fs.Sub(embedded, "public")
	if err != nil {
		panic(err) // Sub fails only on a malformed path, and this one is a constant.
	}
	return files
}

// Console is the page of the admin console. Its modules and styles are among Files.
//
//go:embed console.html
var Console []byte
