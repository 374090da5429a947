package httpx

import (
	"bytes"
	"errors"
	"io"
	"sync"
	"time"

	"github.com/fidovault/fidovault/internal/base/spool"
)

// relayPatience is how long a handler waits for its client in all. It spares a fast client the way over the disk.
const relayPatience = 100 * time.Millisecond

var portions = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// relay takes a reply as fast as a handler produces it. Once the client falls behind, the rest goes to a file, which
// is sent after the handler has returned.
type relay struct {
	client   io.Writer
	queue    chan *bytes.Buffer
	patience time.Duration
	rest     *spool.File
	// ended is closed when the sender stops, which sets err before.
	ended chan struct{}
	err   error
	// direct is set once the queue and the file have been sent.
	direct bool
}

func newRelay(client io.Writer, rest *spool.File) *relay {
	r := &relay{
		client: client, queue: make(chan *bytes.Buffer, 1), patience: relayPatience, rest: rest, ended: make(chan struct{}),
	}
	go func() {
		defer close(r.ended)
		for portion := range r.queue {
			if _, r.err = portion.WriteTo(client); r.err != nil {
				return
			}
			portions.Put(portion)
		}
	}()
	return r
}

func (r *relay) Write(data []byte) (written int, _ error) {
	for written < len(data) {
		portion := data[written:min(len(data), written+streamBuffer)]
		if err := r.pass(portion); err != nil {
			return written, err
		}
		written += len(portion)
	}
	return written, nil
}

func (r *relay) pass(portion []byte) error {
	if !r.direct {
		if r.patience > 0 && r.enqueue(portion) {
			return nil
		}
		select {
		case <-r.ended:
			return r.err
		default:
		}
		if _, err := r.rest.Write(portion); err == nil || errors.Is(err, spool.ErrNoRoom) {
			return err
		}
		// The disk has failed. Vaults must still open then, so this reply waits for its client after all.
		if err := r.finish(true); err != nil {
			return err
		}
	}
	_, err := r.client.Write(portion)
	return err
}

func (r *relay) enqueue(data []byte) bool {
	portion, _ := portions.Get().(*bytes.Buffer)
	portion.Write(data)
	began := time.Now()
	select {
	case r.queue <- portion:
		r.patience -= time.Since(began)
		return true
	case <-r.ended:
	case <-time.After(r.patience):
	}
	r.patience = 0
	return false
}

// finish waits for the sender, and then sends the file if the reply is wanted.
func (r *relay) finish(wanted bool) error {
	if r.direct {
		return nil
	}
	defer r.rest.Close()
	r.direct = true
	close(r.queue)
	if <-r.ended; r.err != nil || !wanted || r.rest.Size() == 0 {
		return r.err
	}
	_, err := io.Copy(r.client, r.rest.Reader())
	return err
}
