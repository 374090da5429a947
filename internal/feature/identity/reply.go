package identity

import (
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
)

// These replies mix snake_case, PascalCase and camelCase. Android requires the exact letter case.

var noPasswordPolicy = map[string]string{"Object": "masterPasswordPolicy"}

type tokenReply struct {
	AccessToken  string `json:"access_token"`
	ExpiresIn    int    `json:"expires_in"`
	TokenType    string `json:"token_type"`
	RefreshToken string `json:"refresh_token,omitempty"`
	Scope        string `json:"scope"`
}

type loginReply struct {
	tokenReply
	Key                   *string
	PrivateKey            *string
	AccountKeys           *wire.AccountKeys
	Kdf                   wire.Int
	KdfIterations         wire.Int
	KdfMemory             *wire.Int
	KdfParallelism        *wire.Int
	ForcePasswordReset    bool
	ResetMasterPassword   bool
	MasterPasswordPolicy  orgpolicy.PasswordRules
	TwoFactorToken        string `json:",omitempty"`
	EnrolmentRequired     bool   `json:",omitempty"` // ours: the session can only set up a second factor
	UserDecryptionOptions decryptionOptions
}

type decryptionOptions struct {
	HasMasterPassword    bool
	MasterPasswordUnlock *passwordUnlock
	Passkey              *pascalPRFOption `json:"WebAuthnPrfOption,omitempty"`
	Object               string
}

type pascalPRFOption struct {
	EncryptedPrivateKey string
	EncryptedUserKey    string
	CredentialID        string `json:"CredentialId"`
	Transports          []string
}

type passwordUnlock struct {
	Kdf                       pascalKDF
	Salt                      string
	MasterKeyEncryptedUserKey string
	MasterKeyWrappedUserKey   string
	ContainedKeyID            string `json:"ContainedKeyId,omitempty"`
}

type pascalKDF struct {
	Type        wire.Int `json:"KdfType"`
	Iterations  wire.Int
	Memory      *wire.Int
	Parallelism *wire.Int
}

func newTokenReply(tokens auth.TokenPair) tokenReply {
	scope := "api"
	if tokens.RefreshToken != "" {
		scope += " offline_access"
	}
	return tokenReply{
		AccessToken: tokens.AccessToken, ExpiresIn: int(auth.AccessLifetime.Seconds()), TokenType: "Bearer",
		RefreshToken: tokens.RefreshToken, Scope: scope,
	}
}

func newLoginReply(tokens auth.TokenPair, user *store.User, rememberToken string) *loginReply {
	kdf := wire.KDFOf(user)
	var unlock *passwordUnlock
	if auth.HasPassword(user) {
		unlock = &passwordUnlock{
			Kdf: pascalKDF(kdf), Salt: user.Email, ContainedKeyID: user.UserKeyID,
			MasterKeyEncryptedUserKey: user.UserKey, MasterKeyWrappedUserKey: user.UserKey,
		}
	}
	return &loginReply{
		tokenReply:          newTokenReply(tokens),
		Key:                 wire.Nullable(user.UserKey),
		PrivateKey:          wire.Nullable(user.PrivateKey),
		AccountKeys:         wire.AccountKeysOf(user),
		Kdf:                 kdf.Type,
		KdfIterations:       kdf.Iterations,
		KdfMemory:           kdf.Memory,
		KdfParallelism:      kdf.Parallelism,
		ForcePasswordReset:  user.ForcePasswordReset,
		ResetMasterPassword: unlock == nil,
		TwoFactorToken:      rememberToken,
		UserDecryptionOptions: decryptionOptions{
			HasMasterPassword:    unlock != nil,
			MasterPasswordUnlock: unlock,
			Object:               "userDecryptionOptions",
		},
	}
}
