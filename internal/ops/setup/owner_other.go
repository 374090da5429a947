//go:build !unix

package setup

// chownToFolderOwner has nothing to do where new files take their rights from their folder.
func chownToFolderOwner(string, ...string) error { return nil }
