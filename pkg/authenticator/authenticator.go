// Package authenticator is a WebAuthn authenticator in software, together with the browser's part of each
// ceremony. It is for testing relying parties: it signs for any origin it is told to, so that a test can
// play an Android app or a phishing site, and it keeps its keys in plain memory.
package authenticator

import (
	"bytes"
	"crypto"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"sync"
)

// Attachment says whether an authenticator is built into the device.
type Attachment string

// The attachments, spelled as in WebAuthn.
const (
	Platform      Attachment = "platform"
	CrossPlatform Attachment = "cross-platform"
)

var (
	// ErrExcluded means that the authenticator already holds a credential that the options exclude.
	ErrExcluded = errors.New("authenticator: already registered")
	// ErrNoCredential means that the authenticator holds no credential that the options allow.
	ErrNoCredential = errors.New("authenticator: no matching credential")
	// ErrUnsupported means that the options ask for something that this authenticator is not set to do.
	ErrUnsupported = errors.New("authenticator: unsupported request")
)

// Authenticator holds credentials and signs with them. The zero value is a USB security key that uses
// ES256 and counts its signatures. Its methods are safe for concurrent use; its fields may be changed
// between ceremonies.
type Authenticator struct {
	// Algorithm is that of new credentials. Zero means ES256.
	Algorithm Algorithm
	// Attachment defaults to CrossPlatform.
	Attachment Attachment
	// Transports defaults to "usb", or "internal" for a platform authenticator.
	Transports []string
	// AAGUID names the model.
	AAGUID [16]byte
	// ZeroCounter makes it report a signature counter of 0, as synced passkeys do.
	ZeroCounter bool
	// UserVerified sets the UV flag, as if a PIN or fingerprint had been given.
	UserVerified bool
	// UserAbsent clears the UP flag, as if the key had signed without being touched.
	UserAbsent bool
	// BackupEligible and BackedUp set the BE and BS flags. A synced passkey has both.
	BackupEligible, BackedUp bool
	// PRF gives new credentials the PRF extension.
	PRF bool
	// PRFOnlyOnGet withholds PRF results from Create, as most security keys do.
	PRFOnlyOnGet bool
	// Attester signs new credentials when the relying party asks for attestation. Nil gives the format "none".
	Attester *Attester

	mu          sync.Mutex
	credentials []credential
}

type credential struct {
	id   []byte
	rpID string
	// userHandle is kept only by discoverable credentials.
	userHandle []byte
	key        crypto.Signer
	counter    uint32
	// prfSecret is nil unless the credential has the PRF extension.
	prfSecret []byte
}

func (c credential) replaces(older credential) bool {
	return c.userHandle != nil && c.rpID == older.rpID && bytes.Equal(c.userHandle, older.userHandle)
}

// Create registers a new credential, as navigator.credentials.create does. The options are the relying
// party's creation options as JSON, with or without a publicKey wrapper. A discoverable credential replaces
// the one that the authenticator holds for the same user.
func (a *Authenticator) Create(caller Caller, options []byte) (*Attestation, error) {
	request, err := parseOptions(options)
	if err != nil {
		return nil, err
	}
	if len(request.User.ID) == 0 {
		return nil, errors.New("authenticator: the creation options have no user id")
	}
	rpID, err := caller.rpID(request.RP.ID)
	if err != nil {
		return nil, err
	}

	a.mu.Lock()
	defer a.mu.Unlock()
	if err := a.canCreate(rpID, request); err != nil {
		return nil, err
	}
	key, public, err := a.algorithm().generate()
	if err != nil {
		return nil, err
	}
	created := credential{id: make([]byte, credentialIDSize), rpID: rpID, key: key}
	_, _ = rand.Read(created.id) // never fails
	if request.Selection.discoverable() {
		created.userHandle = request.User.ID
	}

	if a.PRF {
		created.prfSecret = []byte(rand.Text())
	}

	data := slices.Concat(a.authenticatorData(&created, flagAttestedData), a.AAGUID[:],
		[]byte{0, credentialIDSize}, created.id, public)
	clientData := caller.clientData("webauthn.create", request.Challenge)
	attester := a.Attester
	if request.Attestation == "" || request.Attestation == "none" {
		attester = nil
	}
	object, err := attester.attest(&created, data, clientData)
	if err != nil {
		return nil, err
	}
	a.credentials = append(slices.DeleteFunc(a.credentials, created.replaces), created)
	return &Attestation{
		CredentialID:      bytes.Clone(created.id),
		ClientDataJSON:    clientData,
		AttestationObject: object,
		Attachment:        a.attachment(),
		Transports:        a.transports(),
		PRF:               request.Extensions.PRF.onCreate(&created, !a.PRFOnlyOnGet),
	}, nil
}

// Get signs a challenge, as navigator.credentials.get does. The options are the relying party's request
// options as JSON, with or without a publicKey wrapper. The newest allowed credential signs; if the options
// list none, the newest discoverable one does.
func (a *Authenticator) Get(caller Caller, options []byte) (*Assertion, error) {
	request, err := parseOptions(options)
	if err != nil {
		return nil, err
	}
	rpID, err := caller.rpID(request.RPID)
	if err != nil {
		return nil, err
	}

	a.mu.Lock()
	defer a.mu.Unlock()
	if err := a.canVerify(request.UserVerification); err != nil {
		return nil, err
	}
	found := a.find(rpID, func(c *credential) bool {
		return request.Allow.has(c.id) || (len(request.Allow) == 0 && c.userHandle != nil)
	})
	if found == nil {
		return nil, ErrNoCredential
	}
	found.counter++
	data, clientData := a.authenticatorData(found, 0), caller.clientData("webauthn.get", request.Challenge)
	clientDataHash := sha256.Sum256(clientData)
	signature, err := sign(found.key, slices.Concat(data, clientDataHash[:]))
	if err != nil {
		return nil, err
	}
	return &Assertion{
		CredentialID:      bytes.Clone(found.id),
		ClientDataJSON:    clientData,
		AuthenticatorData: data,
		Signature:         signature,
		UserHandle:        bytes.Clone(found.userHandle),
		Attachment:        a.attachment(),
		PRF:               request.Extensions.PRF.onGet(found),
	}, nil
}

// Clone returns a copy with the same settings and keys, whose counters go their own way from here on.
func (a *Authenticator) Clone() *Authenticator {
	a.mu.Lock()
	defer a.mu.Unlock()
	return &Authenticator{
		Algorithm: a.Algorithm, Attachment: a.Attachment, Transports: slices.Clone(a.Transports), AAGUID: a.AAGUID,
		ZeroCounter: a.ZeroCounter, UserVerified: a.UserVerified, UserAbsent: a.UserAbsent,
		BackupEligible: a.BackupEligible, BackedUp: a.BackedUp, credentials: slices.Clone(a.credentials),
		PRF: a.PRF, PRFOnlyOnGet: a.PRFOnlyOnGet, Attester: a.Attester,
	}
}

func (a *Authenticator) canCreate(rpID string, request *options) error {
	if wanted := request.Selection.Attachment; wanted != "" && wanted != a.attachment() {
		return fmt.Errorf("%w: the attachment must be %s", ErrUnsupported, wanted)
	}
	if !request.offers(a.algorithm()) {
		return fmt.Errorf("%w: algorithm %d is not offered", ErrUnsupported, a.algorithm())
	}
	if a.find(rpID, func(c *credential) bool { return request.Exclude.has(c.id) }) != nil {
		return ErrExcluded
	}
	return a.canVerify(request.Selection.UserVerification)
}

func (a *Authenticator) canVerify(requirement string) error {
	if requirement == "required" && !a.UserVerified {
		return fmt.Errorf("%w: user verification is required", ErrUnsupported)
	}
	return nil
}

func (a *Authenticator) find(rpID string, matches func(*credential) bool) *credential {
	for i := range slices.Backward(a.credentials) {
		if c := &a.credentials[i]; c.rpID == rpID && matches(c) {
			return c
		}
	}
	return nil
}

const (
	credentialIDSize = 32

	flagUserPresent    = 1 << 0
	flagUserVerified   = 1 << 2
	flagBackupEligible = 1 << 3
	flagBackedUp       = 1 << 4
	flagAttestedData   = 1 << 6
)

func (a *Authenticator) authenticatorData(c *credential, flags byte) []byte {
	if !a.UserAbsent {
		flags |= flagUserPresent
	}
	if a.UserVerified {
		flags |= flagUserVerified
	}
	if a.BackupEligible {
		flags |= flagBackupEligible
	}
	if a.BackedUp {
		flags |= flagBackedUp
	}
	counter := c.counter
	if a.ZeroCounter {
		counter = 0
	}
	rpIDHash := sha256.Sum256([]byte(c.rpID))
	return binary.BigEndian.AppendUint32(append(rpIDHash[:], flags), counter)
}

func (a *Authenticator) algorithm() Algorithm {
	if a.Algorithm == 0 {
		return ES256
	}
	return a.Algorithm
}

func (a *Authenticator) attachment() Attachment {
	if a.Attachment == "" {
		return CrossPlatform
	}
	return a.Attachment
}

func (a *Authenticator) transports() []string {
	switch {
	case a.Transports != nil:
		return slices.Clone(a.Transports)
	case a.Attachment == Platform:
		return []string{"internal"}
	}
	return []string{"usb"}
}
