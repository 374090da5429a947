package auth

import (
	"slices"
	"sync"
	"time"

	"github.com/fidovault/fidovault/internal/base/seal"
	"github.com/fidovault/fidovault/internal/base/store"
)

// Past either limit a login is not remembered, which only costs its second step a hash.
const (
	maxPendingLogins      = 10_000
	maxPendingPerPassword = 32
)

// passwordMAC stands for one right password of one account, as the account is now.
type passwordMAC [32]byte

// pendingLogins remembers the right passwords of logins that wait for their second step, so that the slow hash
// runs once for both. Its key never leaves this process: another replica just hashes again.
type pendingLogins struct {
	key     seal.Key
	now     func() time.Time
	mu      sync.Mutex
	waiting map[passwordMAC][]*pendingLogin
	size    int
}

type pendingLogin struct {
	until time.Time
	wipe  *time.Timer
}

func newPendingLogins(now func() time.Time) *pendingLogins {
	return &pendingLogins{key: seal.NewKey(), now: now, waiting: map[passwordMAC][]*pendingLogin{}}
}

func (p *pendingLogins) mac(user *store.User, clientHash string) passwordMAC {
	return passwordMAC(p.key.Hash(user.ID.String(), user.SecurityStamp.String(), string(user.PasswordHash), clientHash))
}

func (p *pendingLogins) add(mac passwordMAC, lifetime time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.size == maxPendingLogins || len(p.waiting[mac]) == maxPendingPerPassword {
		return
	}
	login := &pendingLogin{until: p.now().Add(lifetime)}
	login.wipe = time.AfterFunc(lifetime, func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.remove(mac, login)
	})
	p.waiting[mac] = append(p.waiting[mac], login)
	p.size++
}

// spend reports whether a login with that password is waiting, and forgets it.
func (p *pendingLogins) spend(mac passwordMAC) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	logins := p.waiting[mac]
	if len(logins) == 0 {
		return false
	}
	newest := logins[len(logins)-1]
	newest.wipe.Stop()
	p.remove(mac, newest)
	return p.now().Before(newest.until)
}

func (p *pendingLogins) remove(mac passwordMAC, login *pendingLogin) {
	before := len(p.waiting[mac])
	p.waiting[mac] = slices.DeleteFunc(p.waiting[mac], func(other *pendingLogin) bool { return other == login })
	p.size -= before - len(p.waiting[mac])
	if len(p.waiting[mac]) == 0 {
		delete(p.waiting, mac)
	}
}

// AwaitSecondStep lets the second step of a login skip the password hash, until the challenge just issued expires.
func (s *Service) AwaitSecondStep(claim *Claim) {
	if claim.password != nil {
		s.pending.add(*claim.password, s.config.FIDO2.ChallengeTTL)
	}
}
