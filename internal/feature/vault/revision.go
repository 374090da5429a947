package vault

import (
	"time"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

// Clients keep an item's revision date in milliseconds, some by way of a float that can lose one more.
// Revisions are therefore whole milliseconds, and at least revisionStep apart.
const revisionStep = 2 * time.Millisecond

var errStale = httpx.Invalid("The item cannot be saved because it is out of date: it was changed on another device. Sync, then edit it again.")

func (s *Service) now() time.Time { return s.DB.Now().Truncate(time.Millisecond) }

// nextRevision is later than previous even when the clock is not.
func (s *Service) nextRevision(previous time.Time) time.Time {
	if now, earliest := s.now(), previous.Add(revisionStep); now.After(earliest) {
		return now
	}
	return previous.Add(revisionStep).UTC()
}

// isStale reports whether an edit was made to an older revision than the stored one.
func isStale(lastKnown *time.Time, stored time.Time) bool {
	return lastKnown != nil && stored.Sub(*lastKnown) >= revisionStep
}
