package mail

import (
	"fmt"
	"maps"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

// How many mails may wait. Warnings and other mail are counted apart, so that neither can displace the other.
const (
	maxPerTopic     = 20
	maxPerRecipient = 1_000
	maxPerCause     = 5_000
	maxInTotal      = 20_000
)

// add stores a mail behind the others of its cause, and keeps every share within its limit.
func (m *Mailer) add(tx *gorm.DB, row *store.OutgoingMail) error {
	class := store.Columns{"Warning": row.Warning}
	topic, cause := store.Columns{"Topic": row.Topic}, store.Columns{"Cause": row.Cause}
	recipient := store.Columns{"Recipient": row.Recipient, "Warning": row.Warning}

	// Each kind of warning has its own turns, so that a stolen session cannot bury one kind under another.
	queue := cause
	if row.Warning {
		queue = topic
	}
	if err := outbox(tx).Where(queue).Select(`COALESCE(MAX("Turn"), 0) + 1`).Scan(&row.Turn).Error; err != nil {
		return fmt.Errorf("find its turn: %w", err)
	}
	if err := tx.Create(row).Error; err != nil {
		return err
	}
	for _, share := range []struct {
		of    store.Columns
		limit int64
	}{{topic, maxPerTopic}, {recipient, maxPerRecipient}, {cause, maxPerCause}, {class, maxInTotal}} {
		var waiting int64
		if err := outbox(tx).Where(share.of).Count(&waiting).Error; err != nil {
			return fmt.Errorf("count the waiting mail: %w", err)
		}
		// Transactions that ran at the same time may have left the share more than one over its limit.
		for range waiting - share.limit {
			if err := m.dropOne(tx, share.of); err != nil {
				return fmt.Errorf("make room: %w", err)
			}
		}
	}
	return nil
}

// dropOne takes a mail from whoever has the most in a share, and from their most frequent topic. The topic's first
// mails stay, because they tell how it began. So does its last, because only the latest code works.
func (m *Mailer) dropOne(tx *gorm.DB, share store.Columns) error {
	for _, column := range []string{"Cause", "Topic"} {
		var largest []string
		err := outbox(tx).Where(share).Group(column).Order(`COUNT(*) DESC, MAX("Turn") DESC`).Limit(1).
			Pluck(column, &largest).Error
		if err != nil || len(largest) == 0 {
			return err
		}
		share = maps.Clone(share)
		share[column] = largest[0]
	}
	var latest []store.OutgoingMail
	if err := tx.Where(share).Order(`"Turn" DESC`).Limit(2).Find(&latest).Error; err != nil || len(latest) == 0 {
		return err
	}
	last, dropped := latest[0], latest[len(latest)-1]
	if dropped.Omitted == 0 { // a flood of one topic is logged once
		store.AfterCommit(tx, func() { m.log.Warn("mail dropped: its share of the outbox is full") })
	}
	err := outbox(tx).Where(`"Id" = ?`, last.ID).Update("Omitted", last.Omitted+dropped.Omitted+1).Error
	if err != nil {
		return err
	}
	return store.Delete(outbox(tx).Where(`"Id" = ?`, dropped.ID)).Error
}
