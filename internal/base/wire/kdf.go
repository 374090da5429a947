package wire

import (
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

// The key derivation functions that clients have.
const (
	PBKDF2   = 0
	Argon2id = 1
)

// KDF says how a client derives the master key. Memory is in MiB.
type KDF struct {
	Type        Int  `json:"kdfType"`
	Iterations  Int  `json:"iterations"`
	Memory      *Int `json:"memory"`
	Parallelism *Int `json:"parallelism"`
}

// FlatKDF is KDF as older requests and replies spell it.
type FlatKDF struct {
	Type        Int  `json:"kdf"`
	Iterations  Int  `json:"kdfIterations"`
	Memory      *Int `json:"kdfMemory"`
	Parallelism *Int `json:"kdfParallelism"`
}

// KDFOf returns an account's settings.
func KDFOf(user *store.User) KDF {
	return KDF{
		Type: Int(user.KDFType), Iterations: Int(user.KDFIterations),
		Memory: Nullable(Int(user.KDFMemory)), Parallelism: Nullable(Int(user.KDFParallelism)),
	}
}

// Argon2 returns memory and parallelism, which are 0 for PBKDF2 whatever the client sent.
func (k KDF) Argon2() (memory, parallelism int) {
	if k.Type != Argon2id || k.Memory == nil || k.Parallelism == nil {
		return 0, 0
	}
	return int(*k.Memory), int(*k.Parallelism)
}

// Equal reports whether both derive the same key.
func (k KDF) Equal(other KDF) bool {
	memory, parallelism := k.Argon2()
	otherMemory, otherParallelism := other.Argon2()
	return k.Type == other.Type && k.Iterations == other.Iterations && memory == otherMemory && parallelism == otherParallelism
}

// Check refuses settings that are weak, or that some client could not log in with.
func (k KDF) Check() error {
	memory, parallelism := k.Argon2()
	switch {
	case k.Type == PBKDF2 && (k.Iterations < 600_000 || k.Iterations > 2_000_000):
		return httpx.Invalid("PBKDF2 needs from 600,000 to 2,000,000 iterations.")
	case k.Type == PBKDF2:
		return nil
	case k.Type != Argon2id:
		return httpx.Invalid("The KDF type must be 0 (PBKDF2) or 1 (Argon2id).")
	case k.Iterations < 2 || k.Iterations > 10:
		return httpx.Invalid("Argon2id needs from 2 to 10 iterations.")
	case memory < 16 || memory > 1024 || parallelism < 1 || parallelism > 16:
		return httpx.Invalid("Argon2id needs from 16 to 1024 MiB of memory and a parallelism from 1 to 16.")
	}
	return nil
}
