package admin

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

// reportLimit is the most entries that the console gets of each of the report's lists.
const reportLimit = 500

// Key is a security key or passkey.
type Key struct {
	Name    string    `json:"name"`
	Passkey bool      `json:"passkey"`
	Synced  bool      `json:"synced"`
	AAGUID  uuid.UUID `json:"aaguid"`
	// Model is empty unless the metadata lists it.
	Model string `json:"model"`
	// Cloned keys are locked. Those of a compromised model work on, unless the policy wants attestation.
	Cloned           bool       `json:"cloned"`
	ModelCompromised bool       `json:"modelCompromised"`
	PolicyProblem    string     `json:"policyProblem"`
	Created          time.Time  `json:"created"`
	LastUsed         *time.Time `json:"lastUsed"`
}

func (s *Service) describeKey(key *store.Fido2Key) Key {
	model, problem := s.keys.AssessKey(key)
	return Key{
		Name: key.Name, Passkey: key.Passkey, Synced: key.BackupEligible, AAGUID: key.AAGUID, Model: model,
		Cloned: key.Compromised, ModelCompromised: key.ModelCompromised, PolicyProblem: problem,
		Created: key.CreationDate, LastUsed: key.LastUsedDate,
	}
}

// KeyReport says how well the server's accounts are protected.
type KeyReport struct {
	// Counts holds the number of accounts that each filter finds, and the total under "all".
	Counts      map[string]int64 `json:"counts"`
	Compromised []OwnedKey       `json:"compromised"`
	Violations  []Violation      `json:"shortfalls"`
	// Cut is set if a list was longer than the limit.
	Cut bool `json:"cut"`
}

// OwnedKey is a key and whose it is.
type OwnedKey struct {
	UserID uuid.UUID `json:"userId"`
	Email  string    `json:"email"`
	Key
}

// Violation is an account that does not meet a policy.
type Violation struct {
	UserID uuid.UUID `json:"userId"`
	Email  string    `json:"email"`
	// Organization is empty for the server's own policy, and so is Policy.
	Organization string `json:"organization"`
	Policy       string `json:"policy"`
	// Revoked is set if the organization has revoked the member.
	Revoked bool `json:"revoked"`
}

// KeyReport returns the report, with at most limit entries in each list.
func (s *Service) KeyReport(ctx context.Context, limit int) (report KeyReport, err error) {
	tx := s.DB.Read(ctx)
	report.Counts = map[string]int64{}
	if report.Counts["all"], err = count(tx.Model(&store.User{})); err != nil {
		return report, err
	}
	for name, filter := range filters {
		if report.Counts[name], err = count(filter(tx).Model(&store.User{})); err != nil {
			return report, err
		}
	}
	compromised, err := s.compromisedKeys(tx)
	if err != nil {
		return report, err
	}
	violations, err := s.violations(tx)
	report.Compromised = compromised[:min(limit, len(compromised))]
	report.Violations = violations[:min(limit, len(violations))]
	report.Cut = max(len(compromised), len(violations)) > limit
	return report, err
}

func count(query *gorm.DB) (rows int64, err error) {
	err = query.Count(&rows).Error
	return rows, err
}

func (s *Service) compromisedKeys(tx *gorm.DB) ([]OwnedKey, error) {
	var rows []struct {
		store.Fido2Key
		Email string
	}
	err := tx.Table("Fido2Key").Select(`"Fido2Key".*, "Email"`).Joins(`JOIN "User" ON "User"."Id" = "Fido2Key"."UserId"`).
		Where(`"Compromised" = ? OR "ModelCompromised" = ?`, true, true).
		Order(`"Email", "Fido2Key"."CreationDate"`).Scan(&rows).Error
	keys := make([]OwnedKey, len(rows))
	for i := range rows {
		keys[i] = OwnedKey{rows[i].UserID, rows[i].Email, s.describeKey(&rows[i].Fido2Key)}
	}
	return keys, err
}

// violations lists the accounts that do not meet a policy, beginning with the server's own policy.
func (s *Service) violations(tx *gorm.DB) ([]Violation, error) {
	found := []Violation{}
	if s.Config.Policy.Rules() != "" {
		var users []store.User
		if err := tx.Select("Id", "Email").Where(`"Disabled" = ?`, false).Order(`"Email"`).Find(&users).Error; err != nil {
			return found, err
		}
		for i := range users {
			if complies, err := s.twoFactor.Complies(tx, &users[i]); err != nil {
				return found, fmt.Errorf("check an account against the server's policy: %w", err)
			} else if !complies {
				found = append(found, Violation{UserID: users[i].ID, Email: users[i].Email})
			}
		}
	}
	members, err := s.policies.Violations(tx)
	for _, member := range members {
		found = append(found, Violation{
			UserID: member.UserID, Email: member.Email,
			Organization: member.OrganizationName, Policy: member.PolicyName(), Revoked: member.Revoked,
		})
	}
	return found, err
}
