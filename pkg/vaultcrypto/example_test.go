package vaultcrypto_test

import (
	"fmt"
	"log"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

// From a master password down to one field of an item.
func Example() {
	master, err := vaultcrypto.DeriveMasterKey("correct horse", "ada@example.com", vaultcrypto.DefaultKDF())
	if err != nil {
		log.Fatal(err)
	}
	userKey, itemKey := vaultcrypto.NewKey(), vaultcrypto.NewKey()

	// The server stores these three strings and can open none of them.
	wrappedUserKey := master.Stretch().Wrap(userKey)
	wrappedItemKey := userKey.Wrap(itemKey)
	field := itemKey.Encrypt([]byte("hunter2"))

	key := master.Stretch()
	for _, wrapped := range []string{wrappedUserKey, wrappedItemKey} {
		if key, err = key.Unwrap(wrapped); err != nil {
			log.Fatal(err)
		}
	}
	password, err := key.Decrypt(field)
	fmt.Println(string(password), err)
	// Output: hunter2 <nil>
}

func ExampleMasterKey_PasswordHash() {
	kdf := vaultcrypto.KDF{Type: vaultcrypto.PBKDF2, Iterations: 100_000}
	master, err := vaultcrypto.DeriveMasterKey("asdfasdf", "test@bitwarden.com", kdf)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(master.PasswordHash("asdfasdf"))
	// Output: wmyadRMyBZOH7P/a/ucTCbSghKgdzDpPqUnu/DAVtSw=
}

// Sharing a key with someone whose public key you have.
func ExampleKeyPair_Wrap() {
	userKey := vaultcrypto.NewKey()
	pair, err := vaultcrypto.NewKeyPair(userKey)
	if err != nil {
		log.Fatal(err)
	}

	shared := vaultcrypto.NewKey()
	wrapped, err := vaultcrypto.KeyPair{PublicKey: pair.PublicKey}.Wrap(shared)
	if err != nil {
		log.Fatal(err)
	}

	received, err := pair.Unwrap(userKey, wrapped)
	fmt.Println(received == shared, err)
	// Output: true <nil>
}
