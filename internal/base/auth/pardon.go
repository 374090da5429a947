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

// A pardon lasts as long as the counts that it sets aside.
var pardon = Purpose{Name: "pardon", Lifetime: 15 * time.Minute}

// AllowMoreAttempts gives an account of the limiter one more allowance of tries. It goes through the database, because a
// shell cannot reach the counts in a server's memory.
func (s *Service) AllowMoreAttempts(tx *gorm.DB, account string) error {
	token := Token{Purpose: pardon, Subject: account}
	if err := tx.Where(`"Hash" = ?`, s.tokenHash(token)).Delete(&store.Token{}).Error; err != nil {
		return err
	}
	return s.Issue(tx, token)
}

// tryOrPardon is the limiter's Try, which turns to a pardon's allowance when the usual one is used up.
func (s *Service) tryOrPardon(ctx context.Context, guess limit.Guess, check func() (bool, error)) (bool, error) {
	checked := false
	matched, refusal := s.limiter.Try(ctx, guess, func() (bool, error) {
		checked = true
		return check()
	})
	if checked || refusal == nil || httpx.Refusal(refusal).Status != http.StatusTooManyRequests {
		return matched, refusal
	}
	granted, err := store.Optional[store.Token](s.matching(s.db.Read(ctx), Token{Purpose: pardon, Subject: guess.Account}))
	if granted == nil {
		return false, cmp.Or(err, refusal)
	}
	return s.limiter.Try(ctx, limit.Guess{Account: granted.ID.String(), Device: cmp.Or(guess.Device, limit.Network(guess.Addr))}, check)
}
