// Package spool keeps data on disk while it waits for a slow client, so that it takes no memory and holds up nobody.
package spool

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
)

// ErrNoRoom means that a party has used up its share, or has lost a file to a party that held less.
var ErrNoRoom = errors.New("the spool has no room")

// Limits bounds a pool. A party is an account or an address.
type Limits struct {
	Total, PerParty int64
	FilesPerParty   int
	// Step is the unit in which room is given out. Each file takes at least one, which bounds the number of files.
	Step int64
}

// Pool shares out room on a disk. When it is full, the party that holds the most must give way.
type Pool struct {
	dir     string
	limits  Limits
	mu      sync.Mutex
	used    int64
	parties map[string][]*File
}

// NewPool returns a pool whose files are in dir.
func NewPool(dir string, limits Limits) *Pool {
	return &Pool{dir: dir, limits: limits, parties: map[string][]*File{}}
}

// File is written once and then read. It is encrypted with a key that exists only in memory, because a request can
// hold a password's hash.
type File struct {
	pool  *Pool
	party string
	// The pool's lock guards these two. room is 0 once the file is closed.
	room int64
	disk *Temporary

	key     cipher.Block
	writing cipher.Stream
	sealed  []byte
	size    int64
}

// Open returns an empty file, which touches the disk only when it is written to.
func (p *Pool) Open(party string) (*File, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.parties[party]) >= p.limits.FilesPerParty || !p.takeStep(party) {
		return nil, ErrNoRoom
	}
	file := &File{pool: p, party: party, room: p.limits.Step}
	p.parties[party] = append(p.parties[party], file)
	return file, nil
}

func (p *Pool) held(party string) (room int64) {
	for _, file := range p.parties[party] {
		room += file.room
	}
	return room
}

func (p *Pool) takeStep(party string) bool {
	wanted := p.held(party) + p.limits.Step
	if wanted > p.limits.PerParty {
		return false
	}
	if p.used+p.limits.Step > p.limits.Total {
		var oldest *File // of the party that holds the most
		most := wanted
		for other, files := range p.parties {
			if held := p.held(other); held > most {
				oldest, most = files[0], held
			}
		}
		if oldest == nil {
			return false
		}
		p.remove(oldest)
	}
	p.used += p.limits.Step
	return true
}

func (p *Pool) remove(file *File) {
	if file.room == 0 {
		return
	}
	p.used, file.room = p.used-file.room, 0
	p.parties[file.party] = slices.DeleteFunc(p.parties[file.party], func(other *File) bool { return other == file })
	if len(p.parties[file.party]) == 0 {
		delete(p.parties, file.party)
	}
	if file.disk != nil {
		go file.disk.Discard() // freeing a large file takes too long for the lock
	}
}

// Close frees the file's room.
func (f *File) Close() {
	f.pool.mu.Lock()
	defer f.pool.mu.Unlock()
	f.pool.remove(f)
}

// Size returns how much has been written.
func (f *File) Size() int64 { return f.size }

// Write adds all of data or nothing. After an error the file can still be read, but not written to.
func (f *File) Write(data []byte) (int, error) {
	if err := f.grow(f.size + int64(len(data))); err != nil {
		return 0, err
	}
	f.sealed = append(f.sealed[:0], data...)
	f.writing.XORKeyStream(f.sealed, f.sealed)
	if _, err := f.disk.Write(f.sealed); err != nil {
		return 0, explain("write", err)
	}
	f.size += int64(len(data))
	return len(data), nil
}

func (f *File) grow(size int64) (err error) {
	f.pool.mu.Lock()
	defer f.pool.mu.Unlock()
	for f.room < size || f.room == 0 {
		if f.room == 0 || !f.pool.takeStep(f.party) {
			return ErrNoRoom
		}
		f.room += f.pool.limits.Step
	}
	if f.disk != nil {
		return nil
	}
	key := make([]byte, 32)
	_, _ = rand.Read(key) // it never fails
	if f.key, err = aes.NewCipher(key); err != nil {
		return fmt.Errorf("make the spool's key: %w", err)
	}
	f.writing = f.keyStream()
	f.disk, err = NewTemporary(f.pool.dir)
	return err
}

// keyStream can start at zero, because each key encrypts one file.
func (f *File) keyStream() cipher.Stream {
	return cipher.NewCTR(f.key, make([]byte, aes.BlockSize)) //nolint:gosec // no key is used twice
}

// Reader reads what has been written, from the start.
func (f *File) Reader() io.Reader {
	if f.size == 0 {
		return io.MultiReader()
	}
	return reader{cipher.StreamReader{S: f.keyStream(), R: io.NewSectionReader(f.disk, 0, f.size)}}
}

type reader struct{ plain io.Reader }

func (r reader) Read(buffer []byte) (int, error) {
	count, err := r.plain.Read(buffer)
	if err != nil && !errors.Is(err, io.EOF) {
		err = explain("read", err)
	}
	return count, err
}
