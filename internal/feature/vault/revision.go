package vault

import (
	"time"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

// Clients keep an item's revision date in milliseconds. Some convert it to a float, which can lose one millisecond.
// Revisions are therefore whole milliseconds, and at least revisionStep apart.
const revisionStep = 2 * time.Millisecond

var errStale = httpx.Invalid("The item cannot be saved because it is out of date: it was changed on another device. " +
	"Sync, then edit it again.")

func (s *Service) now() time.Time { return s.DB.Now().Truncate(time.Millisecond) }

// nextRevision is later than previous even when the clock is not.
func (s *Service) nextRevision(previous time.Time) time.Time {
	now, earliest := s.now(), previous.Add(revisionStep)
	if now.After(earliest) {
		return now
	}
	return earliest.UTC()
}

// isStale reports whether an edit was made to an older revision than the stored one.
func isStale(lastKnown *time.Time, stored time.Time) bool {
	return lastKnown != nil && stored.Sub(*lastKnown) >= revisionStep
}
