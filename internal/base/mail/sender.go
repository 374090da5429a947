package mail

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

const (
	// Mail is sent one at a time. Only when a delivery takes longer than patience does the next begin beside it.
	patience              = time.Second
	maxDeliveries         = 8
	maxDeliveriesPerCause = 2

	// A claim lasts longer than a delivery can. If its process dies, the mail is due again when the lease ends.
	deliveryTimeout = time.Minute
	lease           = 2 * time.Minute

	firstPause = 5 * time.Second
	maxPause   = 10 * time.Minute
	// closeTimeout limits how long a command or a shutdown goes on sending.
	closeTimeout = 30 * time.Second
)

var errTaken = errors.New("another process claimed the mail")

// sender is the state of the goroutine that empties the outbox.
type sender struct {
	wake    chan struct{}
	flushes chan chan struct{}
	results chan result
	done    chan struct{}
	stop    context.CancelFunc
	// Only that goroutine uses the fields below.
	running map[uuid.UUID]*store.OutgoingMail
	woken   bool
}

type result struct {
	id     uuid.UUID
	outage bool
}

func (m *Mailer) start() {
	ctx, stop := context.WithCancel(context.Background())
	m.sender = sender{
		wake: make(chan struct{}, 1), flushes: make(chan chan struct{}), results: make(chan result, maxDeliveries),
		done: make(chan struct{}), stop: stop, running: map[uuid.UUID]*store.OutgoingMail{},
	}
	go m.work(ctx)
}

// Wake has this process send what is due, whichever process wrote it.
func (m *Mailer) Wake() {
	if !m.Enabled() {
		return
	}
	select {
	case m.sender.wake <- struct{}{}:
	default:
	}
}

// Sweep deletes the mail that is too old to send, and takes up what other processes have left.
func (m *Mailer) Sweep(ctx context.Context) error {
	defer m.Wake()
	var expired int64
	if err := outbox(m.db.Read(ctx)).Where(`"ExpirationDate" <= ?`, m.db.Now()).Count(&expired).Error; err != nil {
		return fmt.Errorf("count the expired mail: %w", err)
	}
	if expired == 0 {
		return nil
	}
	m.log.Error("mail dropped: it expired before it could be sent", "mails", expired)
	return store.Sweep[store.OutgoingMail, uuid.UUID](ctx, m.db, "ExpirationDate")
}

// Flush waits until no mail is due or on its way, or the mail server turns out to be down.
func (m *Mailer) Flush(ctx context.Context) {
	flushed := make(chan struct{})
	select {
	case m.sender.flushes <- flushed:
	case <-m.sender.done:
	case <-ctx.Done():
	}
	select {
	case <-flushed:
	case <-m.sender.done:
	case <-ctx.Done():
	}
}

// Close sends what is due, until ctx ends. The rest stays in the outbox.
func (m *Mailer) Close(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, closeTimeout)
	defer cancel()
	m.Flush(ctx)
	m.sender.stop()
	<-m.sender.done
}

func (m *Mailer) work(ctx context.Context) {
	s := &m.sender
	defer close(s.done)
	var (
		alarm    <-chan time.Time
		flushing []chan struct{}
	)
	for ctx.Err() == nil {
		select {
		case <-s.wake:
			s.woken = true
		case flushed := <-s.flushes:
			flushing = append(flushing, flushed)
			s.woken = s.woken || len(s.wake) > 0
		case finished := <-s.results:
			delete(s.running, finished.id)
			if finished.outage {
				release(flushing)
				flushing = nil
			}
		case <-alarm:
		case <-ctx.Done():
			continue
		}
		// A process that was never woken may have no route to the mail server.
		if s.woken {
			alarm = m.sendDue(ctx)
		}
		if len(s.running) == 0 {
			release(flushing)
			flushing = nil
		}
	}
	for range s.running {
		<-s.results
	}
}

func release(waiting []chan struct{}) {
	for _, flushed := range waiting {
		close(flushed)
	}
}

// sendDue starts every delivery that it can, and returns when to look again. That is nil if nothing waits.
func (m *Mailer) sendDue(ctx context.Context) <-chan time.Time {
	s := &m.sender
	for len(s.running) < maxDeliveries {
		row, err := m.claim(ctx)
		switch {
		case errors.Is(err, errTaken):
			continue
		case err != nil:
			if ctx.Err() == nil {
				m.log.Error("the outbox cannot be read", "error", err)
			}
			return time.After(firstPause)
		case row == nil:
			return m.nextAlarm(ctx)
		}
		s.running[row.ID] = row
		go func() { s.results <- result{row.ID, isOutage(m.deliver(ctx, row))} }()
		select {
		case finished := <-s.results:
			delete(s.running, finished.id)
			if finished.outage {
				return time.After(firstPause)
			}
		case <-time.After(patience):
		}
	}
	return nil
}

func (m *Mailer) nextAlarm(ctx context.Context) <-chan time.Time {
	now := m.db.Now()
	waiting := m.eligible(m.db.Read(ctx), now).Select("DueDate").Order(`"DueDate"`).Limit(1)
	next, err := store.Optional[store.OutgoingMail](waiting)
	switch {
	case err != nil:
		return time.After(firstPause)
	case next == nil:
		return nil
	}
	return time.After(next.DueDate.Sub(now))
}

// eligible leaves out expired mail, and that of the recipients and causes for which deliveries are running.
func (m *Mailer) eligible(tx *gorm.DB, now time.Time) *gorm.DB {
	query := outbox(tx).Where(`"ExpirationDate" > ?`, now)
	perCause := map[string]int{}
	for _, row := range m.sender.running {
		query = query.Where(`"Recipient" <> ?`, row.Recipient)
		if perCause[row.Cause]++; perCause[row.Cause] == maxDeliveriesPerCause {
			query = query.Where(`"Cause" <> ?`, row.Cause)
		}
	}
	return query
}

// claim returns the mail whose turn it is, or nil. Of several processes that claim one mail, one succeeds.
func (m *Mailer) claim(ctx context.Context) (*store.OutgoingMail, error) {
	now := m.db.Now()
	due := m.eligible(m.db.Read(ctx), now).Where(`"DueDate" <= ?`, now).Order(`"Turn", "CreationDate"`).Limit(1)
	row, err := store.Optional[store.OutgoingMail](due)
	if row == nil {
		return nil, err
	}
	err = m.db.Write(ctx, func(tx *gorm.DB) error {
		unchanged := outbox(tx).Where(`"Id" = ? AND "Attempts" = ?`, row.ID, row.Attempts)
		claimed := unchanged.Updates(store.Columns{"Attempts": row.Attempts + 1, "DueDate": now.Add(lease)})
		return store.Affected(claimed, errTaken)
	})
	row.Attempts++
	return row, err
}

// deliver makes one attempt and stores its outcome. It holds nothing of the database while it talks SMTP.
func (m *Mailer) deliver(ctx context.Context, row *store.OutgoingMail) error {
	message, failure := m.open(row)
	if failure == nil && !message.Decoy {
		failure = m.deliverInTime(ctx, message)
	}
	retry := failure != nil && !isPermanent(failure)
	if failure != nil {
		m.log.Error("mail not sent", "subject", message.Subject, "attempt", row.Attempts, "retry", retry, "error", failure)
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), sendTimeout)
	defer cancel()
	err := m.db.Write(ctx, func(tx *gorm.DB) error {
		own := outbox(tx).Where(`"Id" = ?`, row.ID)
		if !retry {
			return store.Delete(own).Error
		}
		pause := min(firstPause<<min(row.Attempts-1, 10), maxPause)
		return own.Where(`"Attempts" = ?`, row.Attempts).Update("DueDate", m.db.Now().Add(pause)).Error
	})
	if err != nil {
		m.log.Error("a mail's outcome was not stored, so it may be sent twice", "subject", message.Subject, "error", err)
	}
	return failure
}

// deliverInTime is needed because the SMTP client heeds its context only while it connects.
func (m *Mailer) deliverInTime(ctx context.Context, message Message) error {
	ctx, cancel := context.WithTimeout(ctx, deliveryTimeout)
	defer cancel()
	outcome := make(chan error, 1)
	go func() { outcome <- Deliver(ctx, m.config.SMTP, message) }()
	select {
	case err := <-outcome:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}
