package store

import (
	"slices"
	"time"

	"github.com/google/uuid"
)

// Models returns one value per table, parents before the tables that refer to them.
// Account deletion uses this list, and a test compares it with the migrated schema.
func Models() []any {
	return slices.Concat([]any{
		&Setting{}, &User{}, &Organization{}, &Device{}, &Session{}, &Token{}, &DomainRules{},
		&Folder{}, &Cipher{}, &Fido2Key{}, &Fido2Challenge{}, &SecondFactor{}, &Activity{},
		&File{}, &Attachment{}, &Send{},
	}, sharingModels, pushModels, teamModels, ssoModels, mailModels)
}

// Setting is a value that the server chose once and all its processes share.
type Setting struct {
	Name  string `gorm:"primaryKey"`
	Value string
}

// User is an account. Fields named Sealed are encrypted under the server key, and empty when unset.
type User struct {
	ID            uuid.UUID
	Email         string
	EmailVerified bool
	Name          string
	AvatarColor   string

	// The server's own hash of the hash that clients send.
	PasswordHash   []byte
	PasswordSalt   []byte
	PasswordRounds int
	SealedHint     string

	// How clients derive the master key. Memory and parallelism are 0 for PBKDF2.
	KDFType        int
	KDFIterations  int
	KDFMemory      int
	KDFParallelism int

	UserKey    string // wrapped by the master key
	UserKeyID  string
	PublicKey  string
	PrivateKey string // wrapped by the user key

	SecurityStamp       uuid.UUID
	SealedAPIKey        string
	SealedRecoveryCode  string
	RecoveryRequestDate *time.Time // when the recovery code was first given, while its delay runs
	VerifyDevices       bool       // a new device must give a mailed code
	Disabled            bool       // by the operator: the account cannot log in
	Admin               bool       // may use the admin console
	ForcePasswordReset  bool       // an organization has set the master password, which the owner must now replace
	CreationDate        time.Time
	RevisionDate        time.Time

	// These mark a secret from before the account's first security key or passkey, which a phished login could have read.
	APIKeyPredatesKey       bool
	RecoveryCodePredatesKey bool
}

// Device is an installation of a client that has logged in to an account.
type Device struct {
	ID               uuid.UUID
	UserID           uuid.UUID
	Identifier       string // chosen by the client
	Name             string
	Type             int
	CreationDate     time.Time
	LastActivityDate time.Time
}

// Session is one login. Deleting it ends its refresh token and its access tokens at once.
type Session struct {
	ID             uuid.UUID
	UserID         uuid.UUID
	DeviceID       uuid.UUID
	ClientID       string
	RefreshHash    []byte
	EnrolmentOnly  bool // the account does not meet the login policy, and the session can only set up a second factor
	ExpirationDate time.Time
	// Credentials names what opened the session, one on each line. It is empty for a session from before schema 7.
	Credentials string
	// ProofDate is when the session last gave the master password or a passkey.
	ProofDate *time.Time
	// KeyID is the security key or passkey that opened the session, or that last answered in it.
	KeyID *uuid.UUID
}

// Token is the hash of a secret that was issued: an invitation, a mailed code or a remembered device.
type Token struct {
	ID             uuid.UUID
	Hash           []byte
	Purpose        string
	UserID         *uuid.UUID
	Subject        string // the address or device that the token is bound to
	ExpirationDate time.Time
	Credentials    string // what the token was issued for, as in Session
}

// DomainRules holds a user's equivalent-domain choices as JSON.
type DomainRules struct {
	UserID uuid.UUID `gorm:"primaryKey"`
	Data   string
}

// Folder groups a user's items.
type Folder struct {
	ID           uuid.UUID
	UserID       uuid.UUID
	Name         string
	RevisionDate time.Time
}

// Cipher is a vault item: the columns that are queried, and the rest as a validated JSON object.
type Cipher struct {
	ID             uuid.UUID
	UserID         *uuid.UUID // either this or OrganizationID is set
	OrganizationID *uuid.UUID
	FolderID       *uuid.UUID
	Type           int
	Favorite       bool
	CreationDate   time.Time
	RevisionDate   time.Time
	DeletedDate    *time.Time
	ArchivedDate   *time.Time
	Data           string
}

// Fido2Key is a registered WebAuthn credential.
type Fido2Key struct {
	ID                uuid.UUID
	UserID            uuid.UUID
	Name              string
	RPID              string // the domain that the key was registered for
	AppID             string // set for a key that was registered through U2F, which signs for this and not for the domain
	CredentialID      string // base64url
	CredentialHash    []byte // SHA-256 of that text, because the id itself is too long to index
	PublicKey         string // COSE, base64url
	SignatureCounter  int64
	CredentialType    int    // always 0, public-key
	AuthenticatorType *int   // 0 platform, 1 cross-platform, nil when the client did not say
	Transports        string // comma-separated
	Compromised       bool
	Slot              int // the number by which Bitwarden's clients know the key
	AAGUID            uuid.UUID
	BackupEligible    bool
	BackedUp          bool
	CreationDate      time.Time
	LastUsedDate      *time.Time

	UserVerified     bool   // the key has checked a PIN or biometric at least once
	Attested         bool   // its attestation was verified against the metadata service
	AttestationKeyID string // how the metadata service names a U2F model, which has no AAGUID
	ModelCompromised bool

	// A passkey logs in by itself. With the three keys below, its PRF output unlocks the vault too.
	Passkey             bool
	SupportsPRF         bool
	EncryptedPrivateKey string // under the PRF key
	EncryptedPublicKey  string // under the user key
	EncryptedUserKey    string // to the public key
}

// Fido2Challenge is a WebAuthn ceremony that waits for its answer.
type Fido2Challenge struct {
	ID            int64
	UserID        *uuid.UUID
	ChallengeHash []byte // SHA-256 of the base64url text
	Origin        string
	Options       string // JSON: all that verification needs
	Action        int
	CreationDate  time.Time
	TimeOutDate   time.Time
}

// SecondFactor is a user's set-up of one provider other than WebAuthn.
type SecondFactor struct {
	ID           uuid.UUID
	UserID       uuid.UUID
	Type         int
	SealedData   string
	Counter      int64 // how far the provider's codes are used up, if it counts them
	CreationDate time.Time
}

// Activity is an entry in a user's security history.
type Activity struct {
	ID             uuid.UUID
	UserID         uuid.UUID
	Kind           string
	Detail         string
	Address        string
	Device         string
	CreationDate   time.Time
	ExpirationDate time.Time
}
