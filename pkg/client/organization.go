package client

import (
	"context"
	"fmt"
	"net/http"
	"net/url"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

const organizationsPath = "/api/organizations"

// Organization is one in which the account is a confirmed member.
type Organization struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	// MemberID and Role are the account's own.
	MemberID string `json:"organizationUserId"`
	Role     Role   `json:"type"`
	// Enrolled says that the organization can recover the account.
	Enrolled bool `json:"resetPasswordEnrolled"`
}

// keyring is the part of a profile that leads to the organizations' keys.
type keyring struct {
	PrivateKey    string
	AccountKeys   struct{ PublicKeyEncryptionKeyPair struct{ PublicKey string } }
	Organizations []struct {
		Organization
		Key string
	}
}

func (r *keyring) pair() vaultcrypto.KeyPair {
	return vaultcrypto.KeyPair{PublicKey: r.AccountKeys.PublicKeyEncryptionKeyPair.PublicKey, EncryptedPrivateKey: r.PrivateKey}
}

// opener returns a function that gives an organization's key, or the user key for an empty id.
func (r *keyring) opener(userKey vaultcrypto.Key) func(organizationID string) (vaultcrypto.Key, error) {
	opened := map[string]vaultcrypto.Key{"": userKey}
	return func(id string) (key vaultcrypto.Key, err error) {
		if key, known := opened[id]; known {
			return key, nil
		}
		for _, organization := range r.Organizations {
			if organization.ID == id {
				if key, err = r.pair().Unwrap(userKey, organization.Key); err == nil {
					opened[id] = key
				}
				return key, err
			}
		}
		return key, fmt.Errorf("%w: organization %s", ErrNotFound, id)
	}
}

func (s *Session) keyring(ctx context.Context) (*keyring, error) {
	var ring keyring
	return &ring, s.Do(ctx, http.MethodGet, profilePath, nil, &ring)
}

// Organizations lists those in which the account is a confirmed member.
func (s *Session) Organizations(ctx context.Context) ([]Organization, error) {
	return list[Organization](ctx, s, organizationsPath)
}

// OrganizationKey returns the key of an organization's collections and items, for routes reached with [Session.Do].
func (s *Session) OrganizationKey(ctx context.Context, organizationID string) (vaultcrypto.Key, error) {
	if organizationID == "" {
		return vaultcrypto.Key{}, errNoID
	}
	return s.ownerKey(ctx, organizationID)
}

// ownerKey returns an organization's key, or the user key for an empty id.
func (s *Session) ownerKey(ctx context.Context, organizationID string) (vaultcrypto.Key, error) {
	userKey, err := s.UserKey()
	if err != nil || organizationID == "" {
		return userKey, err
	}
	ring, err := s.keyring(ctx)
	if err != nil {
		return vaultcrypto.Key{}, err
	}
	return ring.opener(userKey)(organizationID)
}

// CreateOrganization makes one with fresh keys, which the account owns. Unless firstCollection is empty, it has a
// collection of that name.
func (s *Session) CreateOrganization(ctx context.Context, name, firstCollection string) (Organization, error) {
	ring, err := s.keyring(ctx)
	if err != nil {
		return Organization{}, err
	}
	key, body := vaultcrypto.NewKey(), object{"name": name}
	if body["key"], err = s.wrapForSelf(ring, key); err != nil {
		return Organization{}, err
	}
	if body["keys"], err = vaultcrypto.NewKeyPair(key); err != nil {
		return Organization{}, err
	}
	if firstCollection != "" {
		body["collectionName"] = key.Encrypt([]byte(firstCollection))
	}
	var created Organization
	if err := s.Do(ctx, http.MethodPost, organizationsPath, body, &created); err != nil {
		return Organization{}, err
	}
	all, err := s.Organizations(ctx)
	for _, organization := range all {
		if organization.ID == created.ID {
			created = organization
		}
	}
	return created, err
}

// wrapForSelf opens what it wrapped, since the public key is only what the server says it is.
func (s *Session) wrapForSelf(ring *keyring, key vaultcrypto.Key) (string, error) {
	userKey, err := s.UserKey()
	if err != nil {
		return "", err
	}
	wrapped, err := ring.pair().Wrap(key)
	if err == nil {
		_, err = ring.pair().Unwrap(userKey, wrapped)
	}
	if err != nil {
		return "", fmt.Errorf("client: the account's key pair: %w", err)
	}
	return wrapped, nil
}

// LeaveOrganization ends the account's membership.
func (s *Session) LeaveOrganization(ctx context.Context, organizationID string) error {
	return s.Do(ctx, http.MethodPost, organizationPath(organizationID, "leave"), nil, nil)
}

// DeleteOrganization deletes an organization and all that it holds, for good.
func (s *Session) DeleteOrganization(ctx context.Context, password, organizationID string) error {
	return s.doWithPassword(ctx, password, http.MethodPost, organizationPath(organizationID, "delete"), object{}, nil)
}

// organizationPath puts a dash for an empty id, which would otherwise turn the path into another route's.
func organizationPath(segments ...string) string {
	path := organizationsPath
	for _, segment := range segments {
		if segment == "" {
			segment = "-"
		}
		path += "/" + url.PathEscape(segment)
	}
	return path
}

func list[Entry any](ctx context.Context, s *Session, path string) ([]Entry, error) {
	var reply struct{ Data []Entry }
	err := s.Do(ctx, http.MethodGet, path, nil, &reply)
	return reply.Data, err
}
