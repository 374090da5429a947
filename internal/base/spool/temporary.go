package spool

import (
	"errors"
	"fmt"
	"os"
)

// Temporary is a file that only this process can open, and that a crash does not leave behind.
type Temporary struct {
	*os.File
	named bool
}

// NewTemporary creates a file in dir, or else in the system's temporary folder. That one is the second choice,
// because in a container it is memory.
func NewTemporary(dir string) (*Temporary, error) {
	file, err := os.CreateTemp(dir, ".spool-*")
	if err != nil {
		if file, err = os.CreateTemp("", "fidovault-spool-*"); err != nil {
			return nil, fmt.Errorf("create a temporary file: %w", err)
		}
	}
	return &Temporary{File: file, named: os.Remove(file.Name()) != nil}, nil // Windows cannot remove an open file
}

// Discard closes the file and frees its space.
func (t *Temporary) Discard() {
	_ = t.Close()
	if t.named {
		_ = os.Remove(t.Name())
	}
}

func explain(action string, err error) error {
	if errors.Is(err, os.ErrClosed) {
		return ErrNoRoom // the pool has taken the file away
	}
	return fmt.Errorf("%s a temporary file: %w", action, err)
}
