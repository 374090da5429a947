package sso

import (
	"encoding/json"
	"fmt"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

const sealContext = "SsoFlow"

// A stage is what a flow waits for. The secrets of one stage do not open the flow at another.
type stage struct {
	name     string
	lifetime time.Duration
}

var (
	// atProvider is opened by our state together with the browser's cookie.
	atProvider = stage{"provider", 15 * time.Minute}
	// codeIssued is opened by our code.
	codeIssued = stage{"code", 3 * time.Minute}
	// atSecondStep is opened by that code together with the device that first sent it.
	atSecondStep = stage{"second step", 10 * time.Minute}

	errExpired = httpx.Invalid("The single sign-on has expired or was already used. Start it again.").Coded("expired")
)

// flow is one single sign-on. It lives in the database, since each of its steps may reach another replica.
type flow struct {
	// What the client asked for.
	ClientID, RedirectURI, State, Challenge string
	// Our own proofs to the provider.
	Verifier, Nonce string
	Person          *externalUser
	// SecurityStamp is set once the flow waits on an account, so that logging out everywhere ends it.
	SecurityStamp uuid.UUID

	row   uuid.UUID
	stage stage
}

func (s *Service) flowHash(at stage, secrets []string) []byte {
	return s.Auth.ServerKey().Hash(append([]string{"sso", at.name}, secrets...)...)
}

// find returns nil if no flow waits at that stage for those secrets.
func (s *Service) find(c *httpx.Context, at stage, secrets ...string) (*flow, error) {
	query := s.DB.Read(c.Ctx()).Where(`"Hash" = ? AND "ExpirationDate" > ?`, s.flowHash(at, secrets), s.DB.Now())
	row, err := store.Optional[store.SsoFlow](query)
	if row == nil {
		return nil, err
	}
	data, err := s.Auth.ServerKey().Open(sealContext, row.Data)
	if err != nil {
		return nil, fmt.Errorf("decrypt the single sign-on: %w", err)
	}
	found := &flow{row: row.ID, stage: at}
	if err := json.Unmarshal([]byte(data), found); err != nil {
		return nil, fmt.Errorf("decode the single sign-on: %w", err)
	}
	return found, nil
}

// saveFlow stores a flow for its next step.
func (s *Service) saveFlow(tx *gorm.DB, f *flow, at stage, secrets ...string) error {
	data, err := json.Marshal(f)
	if err != nil {
		return fmt.Errorf("encode the single sign-on: %w", err)
	}
	return tx.Create(&store.SsoFlow{
		ID: uuid.New(), Hash: s.flowHash(at, secrets), Data: s.Auth.ServerKey().Seal(sealContext, string(data)),
		ExpirationDate: s.DB.Now().Add(at.lifetime),
	}).Error
}

// spend deletes a flow. Only one of several concurrent requests succeeds.
func (f *flow) spend(tx *gorm.DB) error {
	return store.Affected(tx.Where(`"Id" = ?`, f.row).Delete(&store.SsoFlow{}), errExpired)
}
