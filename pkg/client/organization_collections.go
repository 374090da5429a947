package client

import (
	"context"
	"errors"
	"fmt"
	"net/http"
)

// Grant gives a collection to a member or a group. With no flag set, it allows editing.
type Grant struct {
	// ID is the other end: a collection in [Terms], a member or a group in [Collection].
	ID            string `json:"id"`
	ReadOnly      bool   `json:"readOnly"`
	HidePasswords bool   `json:"hidePasswords"`
	Manage        bool   `json:"manage"`
}

// Collection is a set of an organization's items to which rights are granted.
type Collection struct {
	ID             string `json:"id"`
	OrganizationID string `json:"organizationId"`
	Name           string `json:"name"`
	ExternalID     string `json:"externalId"`
	// Members and Groups are empty for a reader who may not know them. Saving a nil list leaves it as it is.
	Members []Grant `json:"users"`
	Groups  []Grant `json:"groups"`
}

// Collections lists those of an organization that the account may see.
func (s *Session) Collections(ctx context.Context, organizationID string) ([]Collection, error) {
	key, err := s.OrganizationKey(ctx, organizationID)
	if err != nil {
		return nil, err
	}
	collections, err := list[Collection](ctx, s, organizationPath(organizationID, "collections", "details"))
	for i, collection := range collections {
		name, err := key.Decrypt(collection.Name)
		if err != nil {
			return nil, fmt.Errorf("client: decrypting collection %s: %w", collection.ID, err)
		}
		collections[i].Name = string(name)
	}
	return collections, err
}

// SaveCollection creates the collection if its ID is empty, and otherwise replaces it. It returns it as stored.
func (s *Session) SaveCollection(ctx context.Context, collection Collection) (Collection, error) {
	name := collection.Name
	if name == "" {
		return Collection{}, errors.New("client: a collection needs a name")
	}
	key, err := s.OrganizationKey(ctx, collection.OrganizationID)
	if err != nil {
		return Collection{}, err
	}
	collection.Name = key.Encrypt([]byte(name))
	method, path := saveRoute(organizationPath(collection.OrganizationID, "collections"), collection.ID)
	var stored Collection
	if err := s.Do(ctx, method, path, collection, &stored); err != nil {
		return Collection{}, err
	}
	stored.Name = name
	return stored, nil
}

// DeleteCollections deletes all of them, or on an error none. Their items stay in the organization.
func (s *Session) DeleteCollections(ctx context.Context, organizationID string, ids ...string) error {
	return s.bulk(ctx, http.MethodDelete, organizationPath(organizationID, "collections"), ids)
}
