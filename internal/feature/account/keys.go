package account

import (
	"crypto/rand"
	"fmt"
	"slices"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// apiKeyLength is the length of Bitwarden's API keys, which some tools check.
const apiKeyLength = 30

func (*Service) getKeys(c *httpx.Context) error {
	user := auth.User(c)
	return c.JSON(map[string]any{
		"key": user.UserKey, "publicKey": wire.Nullable(user.PublicKey), "privateKey": wire.Nullable(user.PrivateKey),
		"accountKeys": wire.AccountKeysOf(user), "object": "keys",
	})
}

// setKeys gives a key pair to an account that has none. Replacing one would cut the owner off from
// everything that was shared with it.
func (s *Service) setKeys(c *httpx.Context) error {
	var request struct {
		wire.KeyPair
		AccountKeys *wire.AccountKeysRequest `json:"accountKeys"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	pair, err := wire.ReadKeyPair(&request.KeyPair, request.AccountKeys)
	if err != nil {
		return err
	}
	err = s.updateLocked(c, func(tx *gorm.DB, current *store.User) error {
		stored := wire.KeyPair{PublicKey: current.PublicKey, PrivateKey: current.PrivateKey}
		if stored.PrivateKey != "" && pair != stored {
			return httpx.Invalid("The account already has a key pair, which cannot be replaced.")
		}
		return store.UpdateUser(tx, current, store.Columns{"PublicKey": pair.PublicKey, "PrivateKey": pair.PrivateKey})
	})
	if err != nil {
		return err
	}
	user := auth.User(c)
	user.PublicKey, user.PrivateKey = pair.PublicKey, pair.PrivateKey
	return s.getKeys(c)
}

// setUserKeyID records which user key is current, so that items encrypted under another can be refused.
//
// The server cannot check the id, and a false one would block the owner's writes, so it is stored only with recent
// proof. The CLI fails its login on a refusal, so it is not told. Clients send the id again at a later login.
func (s *Service) setUserKeyID(c *httpx.Context) error {
	var request struct {
		ID string `json:"userKeyId"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	if err := wire.CheckKeyID(request.ID); err != nil {
		return err
	}
	return s.updateLocked(c, func(tx *gorm.DB, current *store.User) error {
		if current.UserKeyID != "" && current.UserKeyID != request.ID {
			return httpx.Invalid("The account already has another user key id.")
		}
		switch {
		case s.Auth.HasRecentProof(c):
			return store.UpdateUser(tx, current, store.Columns{"UserKeyId": request.ID})
		case current.UserKeyID == "" && repeatsKeyID(c):
			return s.Auth.ErrProofNeeded()
		}
		return nil
	})
}

// repeatsKeyID is true for the apps that sync after a success, and send the id again at once if the sync lacks it.
// After a refusal they wait for a day.
func repeatsKeyID(c *httpx.Context) bool {
	return slices.Contains([]string{"browser", "desktop", "web"}, c.Request.Header.Get("Bitwarden-Client-Name"))
}

// apiKey returns the handler that shows the API key. It creates a key on first use, or if rotate is true.
func (s *Service) apiKey(rotate bool) httpx.Handler {
	return func(c *httpx.Context) error {
		if !s.Config.Sessions.APIKeys {
			return auth.ErrAPIKeysOff
		}
		var key string
		err := s.updateLocked(c, func(tx *gorm.DB, current *store.User) (err error) {
			if rotate || current.SealedAPIKey == "" || s.Auth.Outdated(current, auth.APIKey) {
				key = (rand.Text() + rand.Text())[:apiKeyLength]
				return s.replaceAPIKey(tx, c, key)
			}
			if key, err = s.Auth.Open(current, auth.APIKey, current.SealedAPIKey); err != nil {
				return fmt.Errorf("decrypt the API key: %w", err)
			}
			return s.RecordRequest(tx, c, current, core.Activity{Kind: "api-key-shown"})
		})
		if err != nil {
			return err
		}
		return c.JSON(map[string]any{"apiKey": key, "revisionDate": wire.Time(s.DB.Now()), "object": "apiKey"})
	}
}

func (s *Service) replaceAPIKey(tx *gorm.DB, c *httpx.Context, key string) error {
	user := auth.User(c)
	if err := s.Auth.EndCredentials(tx, user, auth.APIKeyCredential); err != nil {
		return fmt.Errorf("end the sessions of the old API key: %w", err)
	}
	columns := store.Columns{"SealedApiKey": s.Auth.Seal(user, auth.APIKey, key), "ApiKeyPredatesKey": false}
	if err := store.UpdateUser(tx, user, columns); err != nil {
		return err
	}
	return s.RecordRequest(tx, c, user, core.Activity{
		Kind: "api-key-changed", Subject: "A new API key was made",
		Text: "A new API key was made for your account. It logs in without a second factor.",
	})
}

// updateLocked locks the caller's account, reloads it, and passes it to change.
func (s *Service) updateLocked(c *httpx.Context, change func(tx *gorm.DB, current *store.User) error) error {
	return s.DB.Revise(c.Ctx(), auth.User(c), func(tx *gorm.DB) error {
		current, err := store.ReloadUser(tx, auth.User(c))
		if err != nil {
			return err
		}
		return change(tx, current)
	})
}
