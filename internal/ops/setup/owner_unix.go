//go:build unix

package setup

import (
	"fmt"
	"io/fs"
	"os"
	"syscall"
)

// chownToFolderOwner gives the files that root wrote to the owner of dir, who runs docker compose.
func chownToFolderOwner(dir string, names ...string) error {
	folder, err := os.Stat(dir)
	if err != nil {
		return err
	}
	owner, known := folder.Sys().(*syscall.Stat_t)
	if !known || os.Geteuid() != 0 || owner.Uid == 0 {
		return nil
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	for _, name := range names {
		err := fs.WalkDir(root.FS(), name, func(path string, _ fs.DirEntry, err error) error {
			if err != nil {
				return err
			}
			return root.Lchown(path, int(owner.Uid), int(owner.Gid))
		})
		if err != nil {
			return fmt.Errorf("change the owner of %s: %w", name, err)
		}
	}
	return nil
}
