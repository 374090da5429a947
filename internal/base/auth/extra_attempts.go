package auth

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
)

// extraAttempts lasts as long as the rate limiter's counts. Its name is stored in the database.
var extraAttempts = Purpose{Name: "pardon", Lifetime: 15 * time.Minute}

// AllowMoreAttempts gives a rate-limited account one more allowance of attempts. It goes through the database,
// because a command in a shell cannot change the counts in a server's memory.
func (s *Service) AllowMoreAttempts(tx *gorm.DB, account string) error {
	token := Token{Purpose: extraAttempts, Subject: account}
	if err := tx.Where(`"Hash" = ?`, s.tokenHash(token)).Delete(&store.Token{}).Error; err != nil {
		return err
	}
	return s.Issue(tx, token)
}

// tryWithExtraAttempts is the limiter's Try. When the usual allowance is used up, it uses that of AllowMoreAttempts.
func (s *Service) tryWithExtraAttempts(ctx context.Context, guess limit.Guess, check func() (bool, error)) (bool, error) {
	checked := false
	matched, refusal := s.limiter.Try(ctx, guess, func() (bool, error) {
		checked = true
		return check()
	})
	if checked || refusal == nil || httpx.Refusal(refusal).Status != http.StatusTooManyRequests {
		return matched, refusal
	}
	token := Token{Purpose: extraAttempts, Subject: guess.Account}
	allowance, err := store.Optional[store.Token](s.matching(s.db.Read(ctx), token))
	if err != nil {
		return false, err
	}
	if allowance == nil {
		return false, refusal
	}
	// As a known device, the guesser is also free of its address's count against all accounts.
	guess.Account, guess.Device = allowance.ID.String(), cmp.Or(guess.Device, extraAttempts.Name)
	return s.limiter.Try(ctx, guess, check)
}
