package bus

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/fidovault/fidovault/internal/base/redis"
)

const (
	channel     = "fidovault:events" // two releases share it during a rolling upgrade
	queueLength = 4096
	drainTime   = 2 * time.Second
)

type remote struct {
	client      *redis.Client
	log         *slog.Logger
	sender      string
	queue       chan Notification
	unsubscribe func()
	closing     chan struct{}
	workers     sync.WaitGroup
}

type envelope struct {
	Notification
	Sender string
}

// Connect joins the bus to those of other processes. Call it before the bus is used.
// If Redis goes away the client reconnects, and meanwhile notifications stay within their process.
func (b *Bus) Connect(ctx context.Context, client *redis.Client, log *slog.Logger) (err error) {
	r := &remote{
		client: client, log: log, sender: rand.Text(),
		queue: make(chan Notification, queueLength), closing: make(chan struct{}),
	}
	r.unsubscribe, err = client.Subscribe(ctx, channel, func(message []byte) {
		var received envelope
		if json.Unmarshal(message, &received) == nil && received.Sender != r.sender {
			b.deliver(received.Notification)
		}
	})
	if err != nil {
		return fmt.Errorf("subscribe to notifications in Redis: %w", err)
	}
	r.workers.Go(r.forward)
	b.remote = r
	return nil
}

// Close sends what is queued, for a moment at most, and leaves Redis.
func (b *Bus) Close() {
	if r := b.remote; r != nil {
		close(r.closing)
		r.unsubscribe()
		r.workers.Wait()
	}
}

func (r *remote) send(notification Notification) {
	select {
	case r.queue <- notification:
	default: // forward has logged why the queue is full
	}
}

func (r *remote) forward() {
	for failing := false; ; {
		select {
		case notification := <-r.queue:
			err := r.publish(context.Background(), notification)
			if err != nil && !failing {
				r.log.Error("live sync between processes is interrupted", "error", err)
			}
			failing = err != nil
		case <-r.closing:
			ctx, cancel := context.WithTimeout(context.Background(), drainTime)
			for len(r.queue) > 0 && ctx.Err() == nil {
				_ = r.publish(ctx, <-r.queue)
			}
			cancel()
			return
		}
	}
}

func (r *remote) publish(ctx context.Context, notification Notification) error {
	payload, err := json.Marshal(envelope{notification, r.sender})
	if err != nil {
		return err
	}
	return r.client.Publish(ctx, channel, payload)
}
