// Package mail sends plain-text mail over SMTP. Mail waits in an outbox in the database, where it is written in the
// transaction of the change that it tells of.
package mail

import (
	"cmp"
	"context"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"log/slog"
	"strings"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/seal"
	"github.com/fidovault/fidovault/internal/base/store"
)

// maxAge is how long mail waits for a mail server that does not take it.
const maxAge = 5 * 24 * time.Hour

// Message is one mail. It is plain text, so nothing that users wrote can turn into markup.
type Message struct {
	// The outbox tells kinds of mail apart by Subject, so it must not contain users' text.
	To, Subject, Body string
	// Lifetime is how long the code or link in the body works. After that the message is not sent.
	Lifetime time.Duration `json:"-"`
	// Warns is the account whose owner the message warns. Warnings have room of their own in the outbox.
	Warns uuid.UUID `json:"-"`
	// A Decoy is stored but not sent, so that a request takes as long whether or not an address has an account.
	Decoy bool
}

// Mailer sends mail in the background. Without an SMTP host it drops it.
type Mailer struct {
	config *config.Config
	log    *slog.Logger
	db     *store.DB
	key    seal.Key
	sender sender
}

// New starts a mailer. It leaves the outbox alone until Enqueue or Wake is called.
func New(cfg *config.Config, log *slog.Logger, db *store.DB, key seal.Key) *Mailer {
	mailer := &Mailer{config: cfg, log: log, db: db, key: key}
	mailer.start()
	return mailer
}

// Enabled reports whether mail is sent.
func (m *Mailer) Enabled() bool { return m.config.SMTP.Host != "" }

type causeKey struct{}

// CausedBy returns a context whose mail counts towards the share of cause. Without one, mail counts towards the
// account of the transaction's session.
func CausedBy(ctx context.Context, cause string) context.Context {
	return context.WithValue(ctx, causeKey{}, cause)
}

// Enqueue has a message sent if the transaction commits.
func (m *Mailer) Enqueue(tx *gorm.DB, message Message) error {
	if !m.Enabled() {
		return nil
	}
	cause, err := causeOf(tx, message)
	if err != nil {
		return fmt.Errorf("find who caused a mail: %w", err)
	}
	content, err := json.Marshal(message)
	if err != nil {
		return fmt.Errorf("encode a mail: %w", err)
	}
	now := m.db.Now()
	row := &store.OutgoingMail{
		ID: uuid.New(), Warning: message.Warns != uuid.Nil,
		Cause: m.hash(cause), Recipient: m.hash(message.To), Topic: m.hash(cause, message.To, message.Subject),
		CreationDate: now, DueDate: now, ExpirationDate: now.Add(min(cmp.Or(message.Lifetime, maxAge), maxAge)),
	}
	row.SealedMessage = m.key.Seal(sealLabel(row), string(content))
	if err := m.add(tx, row); err != nil {
		return fmt.Errorf("put a mail into the outbox: %w", err)
	}
	store.AfterCommit(tx, m.Wake)
	return nil
}

func causeOf(tx *gorm.DB, message Message) (string, error) {
	if message.Warns != uuid.Nil {
		return "warnings of " + message.Warns.String(), nil
	}
	if cause, stated := tx.Statement.Context.Value(causeKey{}).(string); stated {
		return cause, nil
	}
	session, err := store.Optional[store.Session](tx.Select("UserId").Where(`"Id" = ?`, store.SessionOf(tx)))
	if session == nil { // the operator or a job
		return "server to " + message.To, err
	}
	return session.UserID.String(), nil
}

// hash keeps addresses out of the table.
func (m *Mailer) hash(parts ...string) string {
	return hex.EncodeToString(m.key.Hash(append([]string{"outbox"}, parts...)...)[:16])
}

func sealLabel(row *store.OutgoingMail) string { return "OutgoingMail " + row.ID.String() }

// open returns the message of a row as it is sent.
func (m *Mailer) open(row *store.OutgoingMail) (message Message, err error) {
	content, err := m.key.Open(sealLabel(row), row.SealedMessage)
	if err == nil {
		err = json.Unmarshal([]byte(content), &message)
	}
	if err != nil {
		return message, fmt.Errorf("%w: %w", errUnsendable, err)
	}
	if row.Warning && row.Omitted > 0 {
		message.Body += fmt.Sprintf("\n\nThis happened so often that %d more mails with this subject were left out. "+
			"Your account's activity in %s lists every case.", row.Omitted, m.config.OwnVaultInWords())
	}
	message.Body += "\n\n-- \nfidovault at " + m.config.URL.String() + "\n"
	// No mailbox exists under .invalid, which is where accounts go that were set aside.
	message.Decoy = message.Decoy || strings.HasSuffix(message.To, ".invalid")
	return message, nil
}

// Backlog returns how many mails wait, and for how long the oldest has.
func (m *Mailer) Backlog(ctx context.Context) (mails int64, oldest time.Duration, err error) {
	if err := outbox(m.db.Read(ctx)).Count(&mails).Error; err != nil {
		return 0, 0, fmt.Errorf("count the outbox: %w", err)
	}
	first, err := store.Optional[store.OutgoingMail](m.db.Read(ctx).Order(`"CreationDate"`).Limit(1))
	if first != nil {
		oldest = m.db.Now().Sub(first.CreationDate)
	}
	return mails, oldest, err
}

func outbox(tx *gorm.DB) *gorm.DB { return tx.Model(&store.OutgoingMail{}) }
