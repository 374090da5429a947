package auth

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestPendingLoginsAreBoundedAndLeaveMemoryUnasked(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pending := newPendingLogins(time.Now)
		for range maxPendingPerPassword + 1 {
			pending.add(passwordMAC{}, time.Minute)
		}
		assert.Equal(t, maxPendingPerPassword, pending.size)
		for i := range maxPendingLogins {
			pending.add(passwordMAC{1, byte(i), byte(i >> 8)}, time.Minute)
		}
		assert.Equal(t, maxPendingLogins, pending.size)
		assert.True(t, pending.spend(passwordMAC{1}))
		assert.False(t, pending.spend(passwordMAC{1}))

		time.Sleep(time.Minute)
		synctest.Wait()
		assert.Empty(t, pending.waiting)
		assert.Zero(t, pending.size)
	})
}
