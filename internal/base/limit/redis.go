package limit

import (
	"context"
	"fmt"
	"time"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/redis"
)

const redisPrefix = "fidovault:limit:"

// Scripts run as one step, so a count can never be left without an expiry.
const (
	addScript = `
		local count = redis.call('INCR', KEYS[1])
		if count == 1 then redis.call('PEXPIRE', KEYS[1], ARGV[1]) end
		return {count, redis.call('PTTL', KEYS[1])}`
	undoScript = `
		if redis.call('DECR', KEYS[1]) <= 0 then redis.call('DEL', KEYS[1]) end
		return {}`
)

// RedisCounter is the Counter that several processes share. While Redis is down, guesses are rejected.
type RedisCounter struct{ client *redis.Client }

// NewRedisCounter returns a counter on client.
func NewRedisCounter(client *redis.Client) *RedisCounter { return &RedisCounter{client} }

// Add implements Counter.
func (r *RedisCounter) Add(ctx context.Context, key string, window time.Duration) (int, time.Duration, error) {
	reply, err := r.client.Eval(ctx, addScript, redisPrefix+key, window.Milliseconds())
	if err != nil {
		return 0, 0, httpx.ErrBusy.Because(fmt.Errorf("count an attempt in Redis: %w", err))
	}
	return int(reply[0]), time.Duration(reply[1]) * time.Millisecond, nil
}

// Undo implements Counter.
func (r *RedisCounter) Undo(ctx context.Context, key string) error {
	_, err := r.client.Eval(ctx, undoScript, redisPrefix+key)
	return err
}
