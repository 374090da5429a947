package fido2

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

const required = "required"

// The values of Fido2Challenge.Action.
const (
	actionRegister        = 0
	actionAuthenticate    = 1
	actionRegisterPasskey = 2
	actionPasskeyLogin    = 3
	actionConfirm         = 4 // a logged-in user confirms a change with a passkey
	actionConsole         = 5 // an admin logs in to the admin console
	actionVerifyKey       = 6 // a logged-in user shows any key, to raise the level of the session
)

var (
	errNoChallenge      = httpx.Invalid("The challenge is unknown or was already answered. Try again.").Coded("challenge")
	errExpiredChallenge = httpx.Invalid("The challenge has expired. Try again.").Coded("expired")
)

// ceremony is all that verification needs. Its exported fields are stored as Fido2Challenge.Options.
type ceremony struct {
	Challenge        string `json:"challenge"`
	RPID             string `json:"rpId"`
	UserVerification string `json:"userVerification"`
	// Attachment is what a registration asked for.
	Attachment string `json:"attachment,omitempty"`
	// Counters holds the keys that may answer, each with its counter when the challenge was issued. Two honest
	// logins can arrive out of order, so an answer is compared with this and not with the latest counter.
	Counters map[uuid.UUID]int64 `json:"counters,omitempty"`
	// Account is a keyed hash of the address that a passkey login began with, if it began with one.
	Account []byte `json:"account,omitempty"`
	// OrExtension also allows the origin of a listed browser extension. It is set if the request had no Origin header.
	OrExtension bool `json:"orExtension,omitempty"`
	// Requester decides which challenge goes when an account has too many.
	Requester requester `json:"requester,omitzero"`

	action int
	origin string
	issued time.Time
}

func (s *Service) newCeremony(action int, origin string) *ceremony {
	challenge := make([]byte, 32)
	rand.Read(challenge)
	verification := required
	followsPassword := slices.Contains([]int{actionRegister, actionAuthenticate, actionConsole, actionVerifyKey}, action)
	if followsPassword && !s.Config.Policy.UserVerification {
		verification = "discouraged"
	}
	return &ceremony{
		Challenge: base64.RawURLEncoding.EncodeToString(challenge), RPID: s.Config.FIDO2.RPID,
		UserVerification: verification,
		action:           action, origin: origin, issued: s.DB.Now(),
	}
}

// issue stores a ceremony: for a user inside a WriteAs transaction, or for whoever has a passkey if user is nil.
func (s *Service) issue(tx *gorm.DB, user *store.User, ceremony *ceremony) error {
	if user != nil {
		ceremony.Requester = s.requesterOf(httpx.RequestOf(tx.Statement.Context))
	}
	options, err := json.Marshal(ceremony)
	if err != nil {
		return fmt.Errorf("encode the challenge: %w", err)
	}
	row := &store.Fido2Challenge{
		ChallengeHash: hashOf(ceremony.Challenge), Origin: ceremony.origin, Options: string(options),
		Action: ceremony.action, CreationDate: ceremony.issued,
		TimeOutDate: ceremony.issued.Add(s.Config.FIDO2.ChallengeTTL),
	}
	if user != nil {
		row.UserID = &user.ID
		if err := makeRoom(tx, user, ceremony); err != nil {
			return err
		}
	}
	return tx.Create(row).Error
}

// spendChallenge deletes the challenge that an answer names, before anything else about the answer is checked. It commits
// by itself, so a wrong answer spends the challenge too, and only one of several concurrent requests succeeds.
func (s *Service) spendChallenge(
	ctx context.Context, user *store.User, action int, raw []byte,
) (*credential, *ceremony, error) {
	answer, err := readCredential(raw)
	if err != nil {
		return nil, nil, err
	}
	var client protocol.CollectedClientData
	if err := json.Unmarshal(answer.Response.ClientData, &client); err != nil {
		return nil, nil, errMalformed.Because(err)
	}
	query := s.DB.Read(ctx).Where(`"ChallengeHash" = ?`, hashOf(client.Challenge))
	row, err := store.One[store.Fido2Challenge](query, errNoChallenge)
	if err != nil {
		return nil, nil, err
	}
	err = s.DB.Write(ctx, func(tx *gorm.DB) error {
		return store.Affected(tx.Where(`"Id" = ?`, row.ID).Delete(&store.Fido2Challenge{}), errNoChallenge)
	})
	ofAnotherUser := user != nil && (row.UserID == nil || *row.UserID != user.ID)
	switch {
	case err != nil:
		return nil, nil, err
	case row.Action != action || ofAnotherUser:
		return nil, nil, errNoChallenge
	case !row.TimeOutDate.After(s.DB.Now()):
		return nil, nil, errExpiredChallenge
	}
	spent := &ceremony{action: action, origin: client.Origin, issued: row.CreationDate}
	if err := json.Unmarshal([]byte(row.Options), spent); err != nil {
		return nil, nil, fmt.Errorf("decode the stored challenge: %w", err)
	}
	// Only a passkey login is signed by an extension itself.
	byExtension := action == actionPasskeyLogin && slices.Contains(s.Config.FIDO2.ExtensionOrigins, client.Origin)
	bound := client.Origin == row.Origin || (byExtension && spent.OrExtension)
	if !bound || (!byExtension && !s.isListed(client.Origin)) {
		const message = "The key signed for the origin %.100q, but the challenge was issued to %s."
		return nil, nil, httpx.Invalid(message, client.Origin, row.Origin).Coded("origin")
	}
	return answer, spent, nil
}

// Sweep deletes the challenges that were never answered.
func (s *Service) Sweep(ctx context.Context) error {
	return store.Sweep[store.Fido2Challenge, int64](ctx, s.DB, "TimeOutDate")
}

func hashOf(base64url string) []byte {
	sum := sha256.Sum256([]byte(base64url))
	return sum[:]
}
