package limit_test

import (
	"context"
	"fmt"
	"net/netip"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
)

// crowd sends work to a gate, one piece after another, and notes what becomes of it. Each piece takes a second.
type crowd struct {
	gate         *limit.FairGate
	group        sync.WaitGroup
	mu           sync.Mutex
	ran, refused []string
}

func (c *crowd) note(list *[]string, name string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	*list = append(*list, name)
}

// send takes names such as "a1", whose letter is the caller.
func (c *crowd) send(ctx context.Context, kind, names string) {
	for name := range strings.FieldsSeq(names) {
		c.group.Go(func() {
			err := c.gate.Do(ctx, limit.Turn{Kind: kind, Account: name[:1]}, func() error {
				c.note(&c.ran, name)
				time.Sleep(time.Second)
				return nil
			})
			if err != nil {
				c.note(&c.refused, name)
			}
		})
		synctest.Wait()
	}
}

func TestAFairGateTakesCallersInTurnAndShedsFromTheLargest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := crowd{gate: limit.NewFairGate(limit.Capacity{Running: 1, Waiting: 5}, limit.Capacity{Running: 1, Waiting: 4})}
		c.send(t.Context(), "login", "a0 a1 a2 a3 a4 a5 b1 c1")
		c.group.Wait()
		assert.Equal(t, []string{"a1", "a2"}, c.refused)
		assert.Equal(t, []string{"a0", "a3", "b1", "c1", "a4", "a5"}, c.ran)
		assert.EqualValues(t, 2, c.gate.Shed())
	})
}

func TestManyCallersOfOneKindDoNotCrowdOutAnother(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := crowd{gate: limit.NewFairGate(limit.Capacity{Running: 1, Waiting: 3}, limit.Capacity{Running: 1, Waiting: 3})}
		c.send(t.Context(), "send", "a b c d")
		c.send(t.Context(), "login", "z")
		c.group.Wait()
		assert.Equal(t, []string{"a", "c", "z", "d"}, c.ran)
	})
}

func TestAFairGateKeepsASlotForOthersAndLosesNone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := crowd{gate: limit.NewFairGate(limit.Capacity{Running: 2, Waiting: 4}, limit.Capacity{Running: 1, Waiting: 4})}
		ctx, cancel := context.WithCancel(t.Context())
		c.send(ctx, "", "a0 a1 b0")
		cancel()
		c.group.Wait()
		assert.Equal(t, []string{"a0", "b0"}, c.ran)

		require.NoError(t, c.gate.Do(t.Context(), limit.Turn{Account: "a"}, func() error {
			late := c.gate.Do(t.Context(), limit.Turn{Account: "a"}, func() error { return nil })
			assert.ErrorIs(t, late, httpx.ErrBusy)
			return nil
		}))
		c.send(t.Context(), "", "a2 b1")
		assert.Len(t, c.ran, 4)
		c.group.Wait()
	})
}

func TestShortCodesAreBoundedHoweverManyAddressesGuess(t *testing.T) {
	eachCounter(t, func(t *testing.T, limiter *limit.Limiter) {
		var counts []int
		for _, addr := range []string{"2001:db8:1:1::", "2001:db8:1:2::", "192.0.2.1", "198.51.100.1"} {
			guess := from(addr)
			guess.Pool = limit.Pool{Name: "codes", Size: 10}
			counts = append(counts, checked(t, limiter, guess, 12))
		}
		assert.Equal(t, []int{5, 0, 5, 0}, counts)
	})
}

func TestAnAttackDoesNotTurnEarlierMistakesIntoALockout(t *testing.T) {
	eachCounter(t, func(t *testing.T, limiter *limit.Limiter) {
		guess := from("198.51.100.1")
		guess.Device = "laptop"
		owner := guess
		checked(t, limiter, owner, 3)
		for host := range 10 {
			guess.Addr = netip.MustParseAddr(fmt.Sprint("192.0.2.", host))
			checked(t, limiter, guess, 10)
		}
		assert.Equal(t, 2, checked(t, limiter, owner, 10))
	})
}
