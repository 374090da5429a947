package client

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

// grantConfirmed is the status from which on a grant has a copy of the user key.
const grantConfirmed = 2

// EmergencyContact is someone for whom the server keeps a copy of the user key.
type EmergencyContact struct {
	Email string
	// Fingerprint is the phrase that the contact's own apps show, unless the server has put another key in their place.
	Fingerprint string

	terms contactTerms
	keys  vaultcrypto.KeyPair
}

type contactTerms struct {
	ID, GranteeID, Email       string
	Status, Type, WaitTimeDays int
}

// EmergencyContacts lists the confirmed emergency contacts, as the server states them.
func (s *Session) EmergencyContacts(ctx context.Context) ([]EmergencyContact, error) {
	var list struct{ Data []contactTerms }
	if err := s.Do(ctx, http.MethodGet, "/api/emergency-access/trusted", nil, &list); err != nil {
		return nil, err
	}
	var contacts []EmergencyContact
	for _, grant := range list.Data {
		if grant.Status < grantConfirmed {
			continue
		}
		var keys vaultcrypto.KeyPair
		if err := s.Do(ctx, http.MethodGet, "/api/users/"+url.PathEscape(grant.GranteeID)+"/public-key", nil, &keys); err != nil {
			return nil, err
		}
		fingerprint, err := keys.Fingerprint(grant.GranteeID)
		if err != nil {
			return nil, fmt.Errorf("client: emergency contact %s: %w", grant.Email, err)
		}
		contacts = append(contacts, EmergencyContact{grant.Email, fingerprint, grant, keys})
	}
	return contacts, nil
}

// rotatedContacts would give the vault to any key that the server named, were it not for trusted.
func (s *Session) rotatedContacts(ctx context.Context, userKey vaultcrypto.Key, trusted []string) ([]object, error) {
	contacts, err := s.EmergencyContacts(ctx)
	if err != nil {
		return nil, err
	}
	rotated := []object{}
	for _, contact := range contacts {
		if !slices.Contains(trusted, contact.Fingerprint) {
			return nil, fmt.Errorf("%w: %s, with the fingerprint %s", ErrUntrustedContact, contact.Email, contact.Fingerprint)
		}
		wrapped, err := contact.keys.Wrap(userKey)
		if err != nil {
			return nil, fmt.Errorf("client: emergency contact %s: %w", contact.Email, err)
		}
		grant := contact.terms
		rotated = append(rotated, object{
			"id": grant.ID, "type": grant.Type, "waitTimeDays": grant.WaitTimeDays, "keyEncrypted": wrapped,
		})
	}
	return rotated, nil
}
