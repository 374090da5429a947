package limit

import (
	"context"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/fidovault/fidovault/internal/httpx"
)

const redisPrefix = "fidovault:limit:"

// Scripts run as one step, so a count can never be left without an expiry.
var (
	addScript = redis.NewScript(`
		local count = redis.call('INCR', KEYS[1])
		if count == 1 then redis.call('PEXPIRE', KEYS[1], ARGV[1]) end
		return {count, redis.call('PTTL', KEYS[1])}`)
	undoScript = redis.NewScript(`
		if redis.call('DECR', KEYS[1]) <= 0 then redis.call('DEL', KEYS[1]) end
		return 0`)
)

// RedisCounter is the Counter that several processes share. While Redis is away, guesses are refused.
type RedisCounter struct{ client *redis.Client }

// NewRedisCounter returns a counter on client.
func NewRedisCounter(client *redis.Client) *RedisCounter { return &RedisCounter{client} }

// Add implements Counter.
func (r *RedisCounter) Add(ctx context.Context, key string, window time.Duration) (int, time.Duration, error) {
	reply, err := addScript.Run(ctx, r.client, []string{redisPrefix + key}, window.Milliseconds()).Int64Slice()
	if err != nil {
		return 0, 0, httpx.ErrBusy.Because(err)
	}
	return int(reply[0]), time.Duration(reply[1]) * time.Millisecond, nil
}

// Undo implements Counter.
func (r *RedisCounter) Undo(ctx context.Context, key string) error {
	return undoScript.Run(ctx, r.client, []string{redisPrefix + key}).Err()
}
