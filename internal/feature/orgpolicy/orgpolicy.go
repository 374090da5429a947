// Package orgpolicy keeps the rules that organizations set for their members, and enforces those that decide
// who may be a member.
package orgpolicy

import (
	"encoding/json"
	"fmt"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Service is the policy routes, and what other features ask of policies.
type Service struct{ *core.Core }

// New returns the service.
func New(base *core.Core) *Service { return &Service{base} }

// Reply is a policy as clients read it. One that was never saved has no id and no date.
type Reply struct {
	ID             *uuid.UUID      `json:"id"`
	OrganizationID uuid.UUID       `json:"organizationId"`
	Type           int             `json:"type"`
	Enabled        bool            `json:"enabled"`
	Data           json.RawMessage `json:"data"`
	RevisionDate   *wire.Time      `json:"revisionDate"`
	Object         string          `json:"object"`
}

func render(policy store.Policy) Reply {
	reply := Reply{OrganizationID: policy.OrganizationID, Type: policy.Type, Enabled: policy.Enabled, Object: "policy"}
	if policy.ID != uuid.Nil {
		reply.ID, reply.RevisionDate = &policy.ID, new(wire.Time(policy.RevisionDate))
	}
	if policy.Data != "" {
		reply.Data = json.RawMessage(policy.Data)
	}
	return reply
}

func renderAll(policies *gorm.DB) ([]Reply, error) {
	var rows []store.Policy
	err := policies.Order(`"OrganizationId", "Type"`).Find(&rows).Error
	return wire.Map(rows, render), err
}

// inForce starts a query on the policies that are switched on.
func inForce(tx *gorm.DB) *gorm.DB {
	return tx.Model(&store.Policy{}).Where(`"Policy"."Enabled" = ?`, true)
}

// knownToApps leaves out the FIDO2 policy, which Bitwarden's apps do not know.
func knownToApps(policies *gorm.DB) *gorm.DB {
	return policies.Where(`"Type" <> ?`, access.PolicyFIDO2)
}

// ForSync returns the policies in force in user's organizations, in one query.
func (*Service) ForSync(tx *gorm.DB, user *store.User) ([]Reply, error) {
	organizations := access.OnlyActive(access.OwnMemberships(tx, user)).Select(`"OrganizationId"`)
	return renderAll(knownToApps(inForce(tx)).Where(`"OrganizationId" IN (?)`, organizations))
}

// dataOf decodes the data of each policy of a query.
func dataOf[Data any](policies *gorm.DB) ([]Data, error) {
	var texts []string
	if err := policies.Pluck("Data", &texts).Error; err != nil {
		return nil, err
	}
	decoded := make([]Data, len(texts))
	for i, text := range texts {
		if text == "" {
			continue
		}
		if err := json.Unmarshal([]byte(text), &decoded[i]); err != nil {
			return nil, fmt.Errorf("decode a policy's data: %w", err)
		}
	}
	return decoded, nil
}
