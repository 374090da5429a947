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

func (s *Service) now() time.Time { return offWholeSecond(s.DB.Now().Truncate(time.Millisecond)) }

// nextRevision is later than previous even when the clock is not.
func (s *Service) nextRevision(previous time.Time) time.Time {
	now, earliest := s.now(), previous.Add(revisionStep)
	if now.After(earliest) {
		return now
	}
	return offWholeSecond(earliest.UTC())
}

// offWholeSecond keeps a revision from looking as if a client had cut off its fraction, which isStale forgives.
func offWholeSecond(revision time.Time) time.Time {
	if second := revision.Truncate(time.Second); revision.Sub(second) < revisionStep {
		return second.Add(revisionStep)
	}
	return revision
}

// isStale reports whether an edit was made to an older revision than the stored one. Bitwarden's SDK sends whole
// seconds, so its date stands for any revision within that second.
func isStale(lastKnown *time.Time, stored time.Time) bool {
	switch {
	case lastKnown == nil:
		return false
	case lastKnown.Nanosecond() == 0:
		return stored.Sub(*lastKnown) >= time.Second
	}
	return stored.Sub(*lastKnown) >= revisionStep
}
