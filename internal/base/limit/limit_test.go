package limit_test

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/redis"
	"github.com/fidovault/fidovault/internal/base/testenv"
)

func eachCounter(t *testing.T, test func(t *testing.T, limiter *limit.Limiter)) {
	t.Run("memory", func(t *testing.T) { test(t, limit.New(limit.NewMemoryCounter(time.Now))) })
	t.Run("redis", func(t *testing.T) { test(t, limit.New(prefixed{limit.NewRedisCounter(openRedis(t)), rand.Text()})) })
}

func openRedis(t *testing.T) *redis.Client {
	client, err := redis.Open(t.Context(), testenv.Redis(t))
	require.NoError(t, err)
	t.Cleanup(func() { _ = client.Close() })
	return client
}

// prefixed keeps tests apart on one Redis.
type prefixed struct {
	limit.Counter
	prefix string
}

func (p prefixed) Add(ctx context.Context, key string, window time.Duration) (int, time.Duration, error) {
	return p.Counter.Add(ctx, p.prefix+key, window)
}

func (p prefixed) Undo(ctx context.Context, key string) error {
	return p.Counter.Undo(ctx, p.prefix+key)
}

func from(addr string) limit.Guess {
	return limit.Guess{Addr: netip.MustParseAddr(addr), Account: "owner@example.com"}
}

// checked makes wrong guesses, all at once, and returns how many were looked at.
func checked(t *testing.T, limiter *limit.Limiter, guess limit.Guess, guesses int) int {
	var (
		count atomic.Int32
		group sync.WaitGroup
	)
	for range guesses {
		group.Go(func() {
			wrong := func() (bool, error) { count.Add(1); return false, nil }
			if _, err := limiter.Try(t.Context(), guess, wrong); err != nil {
				assert.Equal(t, http.StatusTooManyRequests, httpx.Refusal(err).Status)
			}
		})
	}
	group.Wait()
	return int(count.Load())
}

func TestParallelGuessesCannotOverrunTheLimit(t *testing.T) {
	eachCounter(t, func(t *testing.T, limiter *limit.Limiter) {
		assert.Equal(t, 10, checked(t, limiter, from("2001:db8::1"), 40))
		assert.Zero(t, checked(t, limiter, from("2001:db8::2"), 1), "one /64 is one client")
	})
}

func TestMatchesAndFaultsAreNotCounted(t *testing.T) {
	eachCounter(t, func(t *testing.T, limiter *limit.Limiter) {
		fault := errors.New("the database is away")
		for range 60 {
			matched, err := limiter.Try(t.Context(), from("192.0.2.1"), func() (bool, error) { return true, nil })
			require.NoError(t, err)
			require.True(t, matched)
			_, err = limiter.Try(t.Context(), from("192.0.2.1"), func() (bool, error) { return false, fault })
			require.ErrorIs(t, err, fault)
		}
	})
}

func TestAnAttackFromManyAddressesIsSlowedAndLeavesTheOwnerIn(t *testing.T) {
	eachCounter(t, func(t *testing.T, limiter *limit.Limiter) {
		for host := range 5 {
			assert.Equal(t, 10, checked(t, limiter, from(fmt.Sprintf("192.0.2.%d", host)), 10))
		}
		assert.Equal(t, 2, checked(t, limiter, from("192.0.2.100"), 10))

		knownDevice := from("192.0.2.1")
		knownDevice.Device = "laptop"
		for _, owner := range []limit.Guess{knownDevice, from("198.51.100.1")} {
			_, err := limiter.Try(t.Context(), owner, func() (bool, error) { return true, nil })
			require.NoError(t, err)
		}
	})
}

func TestCountsEndWithTheirWindow(t *testing.T) {
	now := time.Now()
	limiter := limit.New(limit.NewMemoryCounter(func() time.Time { return now }))
	quota := limit.Quota{Name: "mail", Count: 1, Per: time.Hour}
	require.NoError(t, limiter.Use(t.Context(), quota, "a"))
	assert.Equal(t, time.Hour, httpx.Refusal(limiter.Use(t.Context(), quota, "a")).RetryAfter)
	now = now.Add(time.Hour)
	require.NoError(t, limiter.Use(t.Context(), quota, "a"))
}

func TestWithoutRedisNothingIsChecked(t *testing.T) {
	client := openRedis(t)
	require.NoError(t, client.Close())
	limiter := limit.New(limit.NewRedisCounter(client))
	_, err := limiter.Try(t.Context(), from("192.0.2.1"), func() (bool, error) { return true, nil })
	assert.Equal(t, http.StatusServiceUnavailable, httpx.Refusal(err).Status)
}

func TestAFullGateRefusesAtOnceAndOnlyItsOwnKey(t *testing.T) {
	gate, idle := limit.NewGate(1, 0), func() error { return nil }
	require.NoError(t, gate.Do(t.Context(), "a", func() error {
		require.ErrorIs(t, gate.Do(t.Context(), "a", idle), httpx.ErrBusy)
		return gate.Do(t.Context(), "b", idle)
	}))
	require.NoError(t, gate.Do(t.Context(), "a", idle))
	require.EqualValues(t, 1, gate.Shed())
}
