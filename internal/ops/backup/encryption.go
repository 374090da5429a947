package backup

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"

	"filippo.io/age"
	"filippo.io/age/armor"
)

// Errors about opening an encrypted backup.
var (
	ErrNeedsIdentity   = errors.New("the backup is encrypted to an age key: name the file that holds it with --identity")
	ErrWrongIdentity   = errors.New("the backup is encrypted to other keys than those given")
	ErrWrongPassphrase = errors.New("the passphrase is wrong")
)

type unencrypted struct{ io.Writer }

func (unencrypted) Close() error { return nil }

func encrypt(out io.Writer, recipients []age.Recipient) (io.WriteCloser, error) {
	if len(recipients) == 0 {
		return unencrypted{out}, nil
	}
	return age.Encrypt(out, recipients...)
}

func decrypt(in io.Reader, identities []age.Identity) (io.Reader, error) {
	buffered := bufio.NewReaderSize(in, 1<<16)
	start, err := buffered.Peek(len(armor.Header))
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case len(start) == 0:
		return nil, damaged(errors.New("it is empty"))
	case string(start) == armor.Header:
		in = armor.NewReader(buffered)
	case bytes.HasPrefix(start, []byte("age-encryption.org/")):
		in = buffered
	default:
		return buffered, nil
	}

	// age tries the last identity only if no other one matches. Its error distinguishes a wrong key from damage.
	last := lastIdentity{ErrNeedsIdentity}
	if slices.ContainsFunc(identities, func(identity age.Identity) bool { _, asks := identity.(*Passphrase); return !asks }) {
		last = lastIdentity{ErrWrongIdentity}
	}
	plain, err := age.Decrypt(in, append(slices.Clip(identities), last)...)
	if locked, ok := errors.AsType[lockedError](err); ok {
		return nil, locked.error
	} else if err != nil {
		return nil, damaged(err)
	}
	return plain, nil
}

// lockedError means that a backup cannot be decrypted, although it may be undamaged.
type lockedError struct{ error }

type lastIdentity struct{ reason error }

func (l lastIdentity) Unwrap([]*age.Stanza) ([]byte, error) { return nil, lockedError{l.reason} }

// Passphrase is an identity that asks for the passphrase only if a backup has one, and only once.
type Passphrase struct {
	Ask     func() (string, error)
	fileKey []byte
}

// Unwrap implements age.Identity.
func (p *Passphrase) Unwrap(stanzas []*age.Stanza) ([]byte, error) {
	if len(stanzas) != 1 || stanzas[0].Type != "scrypt" {
		return nil, age.ErrIncorrectIdentity
	}
	if p.fileKey != nil {
		return p.fileKey, nil
	}
	passphrase, err := p.Ask()
	if err != nil {
		return nil, lockedError{err}
	}
	identity, err := age.NewScryptIdentity(passphrase)
	if err != nil {
		return nil, lockedError{err}
	}
	if p.fileKey, err = identity.Unwrap(stanzas); errors.Is(err, age.ErrIncorrectIdentity) {
		return nil, lockedError{ErrWrongPassphrase}
	}
	return p.fileKey, err
}

// keyRecorder is a recipient that remembers the key of the one file that it is used for.
// So a server can verify a backup which it will never be able to read again.
type keyRecorder struct {
	age.Recipient
	fileKey []byte
}

// WrapWithLabels keeps age's rules on which recipients may be mixed.
func (w *keyRecorder) WrapWithLabels(fileKey []byte) ([]*age.Stanza, []string, error) {
	w.fileKey = slices.Clone(fileKey)
	if labelled, ok := w.Recipient.(age.RecipientWithLabels); ok {
		return labelled.WrapWithLabels(fileKey)
	}
	stanzas, err := w.Wrap(fileKey)
	return stanzas, nil, err
}
