// Package limit slows down guessing and flooding.
package limit

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"strings"
	"time"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

// Wrong guesses allowed per window.
const (
	window = 15 * time.Minute
	// perGuesser counts one address, or one known device at one address, against one account.
	perGuesser = 10
	// perAddress counts one address against all accounts.
	perAddress = 50
	// Past perAccount wrong guesses from anywhere, each guesser gets only perGuesserUnderAttack more. The account
	// is never closed altogether, or anyone could lock its owner out.
	perAccount            = 50
	perGuesserUnderAttack = 2
	// perDevices counts all known devices at one address against one account. Whoever can log in can make up more.
	perDevices = 20
)

// Counter counts attempts per key. A key's count lasts for one window from its first attempt.
type Counter interface {
	// Add counts an attempt, and returns the count and how long it will last.
	Add(ctx context.Context, key string, window time.Duration) (count int, remaining time.Duration, err error)
	// Undo takes one attempt back.
	Undo(ctx context.Context, key string) error
}

// Limiter is shared by every route that checks a password or a code. A nil Limiter limits nothing.
type Limiter struct{ counter Counter }

// New returns a limiter that keeps its counts in counter.
func New(counter Counter) *Limiter { return &Limiter{counter} }

// Guess says who tries a secret of which account.
type Guess struct {
	Addr    netip.Addr
	Account string
	// Device is set when the guess names a device that has logged in to the account before. It has an allowance of
	// its own at each address: strangers cannot use it up, and whoever knows the identifier can only at that address.
	Device string
	// Pool is set for a short code. Such guesses count against the pool and nothing else.
	Pool Pool
}

// Pool is the wrong guesses at an account's short codes that all addresses have together, so that more addresses give
// no more attempts. One Block of addresses gets half of it.
type Pool struct {
	Name string
	Size int
}

// Try runs check if the guesser has tries left, and counts one unless check reports a match. The try is counted
// first and taken back after, so that parallel guesses cannot overrun the limit.
func (l *Limiter) Try(ctx context.Context, guess Guess, check func() (bool, error)) (bool, error) {
	if l == nil {
		return check()
	}
	attempt := &attempt{counter: l.counter}
	matched, err := false, attempt.reserve(ctx, guess)
	if err == nil {
		matched, err = check()
	}
	if matched || err != nil {
		// A count that cannot be taken back only makes the limit stricter.
		_ = attempt.undo(context.WithoutCancel(ctx))
	}
	return matched, err
}

type attempt struct {
	counter Counter
	counted []string
}

// reserve counts what belongs to the guesser first, so that its refused guesses never touch what it shares with others.
func (a *attempt) reserve(ctx context.Context, guess Guess) error {
	if pool := guess.Pool; pool.Size > 0 {
		if err := a.take(ctx, pool.Size/2, "pool share", guess.Account, pool.Name, Block(guess.Addr)); err != nil {
			return err
		}
		return a.take(ctx, pool.Size, "pool", guess.Account, pool.Name)
	}
	network := Network(guess.Addr)
	group, atAddress, address := "account", perAddress, []string{"address", network}
	if guess.Device != "" {
		group, atAddress, address = "devices", perDevices, []string{"devices at", guess.Account, network}
	}
	if err := a.take(ctx, atAddress, address...); err != nil {
		return err
	}
	if err := a.take(ctx, perGuesser, "guesser", guess.Account, network, guess.Device); err != nil {
		return err
	}
	onAccount, _, err := a.add(ctx, group, guess.Account)
	if err != nil || onAccount <= perAccount {
		return err
	}
	// This count starts with the attack, so mistakes that the owner made before it do not close the door.
	return a.take(ctx, perGuesserUnderAttack, "under attack", group, guess.Account, network)
}

func (a *attempt) take(ctx context.Context, allowance int, parts ...string) error {
	count, remaining, err := a.add(ctx, parts...)
	if err == nil && count > allowance {
		return tooMany(remaining)
	}
	return err
}

func (a *attempt) add(ctx context.Context, parts ...string) (int, time.Duration, error) {
	key := counterKey(parts...)
	count, remaining, err := a.counter.Add(ctx, key, window)
	if err == nil {
		a.counted = append(a.counted, key)
	}
	return count, remaining, err
}

func (a *attempt) undo(ctx context.Context) (err error) {
	for _, key := range a.counted {
		err = errors.Join(err, a.counter.Undo(ctx, key))
	}
	return err
}

// Quota is a plain allowance of some action per period.
type Quota struct {
	Name  string
	Count int
	Per   time.Duration
}

// Use counts one use of a quota by subject, and refuses once it is used up.
func (l *Limiter) Use(ctx context.Context, quota Quota, subject string) error {
	if l == nil {
		return nil
	}
	count, remaining, err := l.counter.Add(ctx, counterKey("quota", quota.Name, subject), quota.Per)
	if err == nil && count > quota.Count {
		return tooMany(remaining)
	}
	return err
}

// Network returns what counts as one client: an IPv4 address, or the /64 that one IPv6 customer gets.
func Network(addr netip.Addr) string {
	if addr.Is6() {
		return netip.PrefixFrom(addr, 64).Masked().String()
	}
	return addr.String()
}

// Block returns the addresses that one party easily gets together: an IPv4 /24, or an IPv6 /48.
func Block(addr netip.Addr) string {
	bits := 24
	if addr.Is6() {
		bits = 48
	}
	return netip.PrefixFrom(addr, bits).Masked().String()
}

// counterKey has a fixed size and keeps addresses out of the counter's storage.
func counterKey(parts ...string) string {
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return base64.RawURLEncoding.EncodeToString(sum[:18])
}

func tooMany(remaining time.Duration) error {
	wait := "a minute"
	if hours := (remaining + time.Hour - 1) / time.Hour; hours > 2 {
		wait = fmt.Sprintf("%d hours", hours)
	} else if minutes := (remaining + time.Minute - 1) / time.Minute; minutes > 1 {
		wait = fmt.Sprintf("%d minutes", minutes)
	}
	return &httpx.Error{
		Status: http.StatusTooManyRequests, Message: "Too many attempts. Try again in " + wait + ".", RetryAfter: remaining,
	}
}
