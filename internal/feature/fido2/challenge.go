package fido2

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/access"
	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/store"
)

// maxOpenChallenges is per user. Past it, the oldest gives way.
const maxOpenChallenges = 16

// The values of Fido2Challenge.Action.
const (
	actionRegister     = 0
	actionAuthenticate = 1
)

var (
	errNoChallenge      = httpx.Invalid("The challenge is unknown or was already answered. Try again.")
	errExpiredChallenge = httpx.Invalid("The challenge has expired. Try again.")
)

// ceremony is all that verification needs. It is stored as Fido2Challenge.Options.
type ceremony struct {
	Challenge string `json:"challenge"`
	RPID      string `json:"rpId"`
	// Attachment is what a registration asked for.
	Attachment string `json:"attachment,omitempty"`
	// Counters holds the keys that may answer, each with its counter when the challenge was issued. Two honest
	// logins can arrive out of order, so an answer is compared with this and not with the latest counter.
	Counters map[uuid.UUID]int64 `json:"counters,omitempty"`

	origin string
}

func (s *Service) newCeremony(origin string) *ceremony {
	challenge := make([]byte, 32)
	rand.Read(challenge)
	return &ceremony{Challenge: base64.RawURLEncoding.EncodeToString(challenge), RPID: s.Config.FIDO2.RPID, origin: origin}
}

// issue stores a ceremony inside a WriteAs transaction.
func (s *Service) issue(tx *gorm.DB, user *store.User, action int, ceremony *ceremony) error {
	var open []int64
	if err := access.Fido2Challenges(tx, user).Order(`"Id" DESC`).Pluck("Id", &open).Error; err != nil {
		return err
	}
	if len(open) >= maxOpenChallenges {
		if err := store.Delete(access.Fido2Challenges(tx, user).Where(`"Id" IN ?`, open[maxOpenChallenges-1:])).Error; err != nil {
			return err
		}
	}
	options, err := json.Marshal(ceremony)
	if err != nil {
		return err
	}
	now := s.DB.Now()
	return tx.Create(&store.Fido2Challenge{
		UserID: &user.ID, ChallengeHash: hashOf(ceremony.Challenge), Origin: ceremony.origin, Options: string(options),
		Action: action, CreationDate: now, TimeOutDate: now.Add(s.Config.FIDO2.ChallengeTTL),
	}).Error
}

// spend uses up the challenge that an answer names, before anything else about the answer is judged.
// It commits by itself, so a wrong answer spends the challenge too, and of several who race one gets it.
func (s *Service) spend(ctx context.Context, user *store.User, action int, answer *credential) (*ceremony, error) {
	var client protocol.CollectedClientData
	if err := json.Unmarshal(answer.Response.ClientData, &client); err != nil {
		return nil, errMalformed.Because(err)
	}
	var row *store.Fido2Challenge
	err := s.DB.Write(ctx, func(tx *gorm.DB) (err error) {
		if row, err = store.One[store.Fido2Challenge](tx.Where(`"ChallengeHash" = ?`, hashOf(client.Challenge)), errNoChallenge); err != nil {
			return err
		}
		return store.Affected(tx.Where(`"Id" = ?`, row.ID).Delete(&store.Fido2Challenge{}), errNoChallenge)
	})
	switch {
	case err != nil:
		return nil, err
	case row.UserID == nil || *row.UserID != user.ID || row.Action != action:
		return nil, errNoChallenge
	case !row.TimeOutDate.After(s.DB.Now()):
		return nil, errExpiredChallenge
	case client.Origin != row.Origin || !s.isListed(row.Origin):
		return nil, httpx.Invalid("The key signed for the origin %.100q, but the challenge was issued to %s.", client.Origin, row.Origin)
	}
	spent := &ceremony{origin: row.Origin}
	return spent, json.Unmarshal([]byte(row.Options), spent)
}

// Sweep deletes the challenges that were never answered.
func (s *Service) Sweep(ctx context.Context) error {
	return store.Sweep[store.Fido2Challenge, int64](ctx, s.DB, "TimeOutDate")
}

func hashOf(base64url string) []byte {
	sum := sha256.Sum256([]byte(base64url))
	return sum[:]
}
