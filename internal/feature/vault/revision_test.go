package vault

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

// Otherwise an exact date would now and then be forgiven for a whole second.
func TestAnExactRevisionIsStaleAfterTheNextOne(t *testing.T) {
	second := time.Date(2026, 8, 20, 12, 0, 0, 0, time.UTC)
	for milliseconds := range 1000 {
		stored := offWholeSecond(second.Add(time.Duration(milliseconds) * time.Millisecond))
		for _, known := range []time.Time{stored, stored.Add(-time.Millisecond)} {
			assert.False(t, isStale(&known, stored), known)
			assert.True(t, isStale(&known, stored.Add(revisionStep)), known)
		}
		assert.False(t, isStale(&second, stored), stored)
		assert.True(t, isStale(&second, stored.Add(time.Second)), stored)
	}
}
