package vaultcrypto_test

import (
	"encoding/base64"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

func TestMain(m *testing.M) {
	// A default only: -rapid.seed on the command line is parsed later and wins.
	if err := flag.Set("rapid.seed", "1"); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

var keys = rapid.Custom(func(t *rapid.T) vaultcrypto.Key {
	return vaultcrypto.Key(rapid.SliceOfN(rapid.Byte(), 64, 64).Draw(t, "bytes"))
})

// The hashes are those of Bitwarden's SDK.
func TestPasswordHashVectors(t *testing.T) {
	const pbkdf2Hash = "wmyadRMyBZOH7P/a/ucTCbSghKgdzDpPqUnu/DAVtSw="
	for _, v := range []struct {
		salt, want string
		kdf        vaultcrypto.KDF
	}{
		{"test@bitwarden.com", pbkdf2Hash, vaultcrypto.KDF{Iterations: 100_000}},
		{" TEST@bitwarden.com\n", pbkdf2Hash, vaultcrypto.KDF{Iterations: 100_000}},
		{
			"test_salt", "PR6UjYmjmppTYcdyTiNbAhPJuQQOmynKbdEl1oyi/iQ=",
			vaultcrypto.KDF{Type: vaultcrypto.Argon2id, Iterations: 4, Memory: 32, Parallelism: 2},
		},
	} {
		master, err := vaultcrypto.DeriveMasterKey("asdfasdf", v.salt, v.kdf)
		require.NoError(t, err)
		assert.Equal(t, v.want, master.PasswordHash("asdfasdf"))
	}
}

// testdata/node.json was written with Node's crypto module, so it shares no code with this package.
func TestOpensAnotherImplementationsChain(t *testing.T) {
	file, err := os.ReadFile("testdata/node.json")
	require.NoError(t, err)
	var v struct {
		UserKey, SharedKey, URI, Checksum string
		Pair                              vaultcrypto.KeyPair
	}
	require.NoError(t, json.Unmarshal(file, &v))

	master, err := vaultcrypto.DeriveMasterKey("pässword ", "ada@example.com", vaultcrypto.KDF{Iterations: 5_000})
	require.NoError(t, err)
	userKey, err := master.Stretch().Unwrap(v.UserKey)
	require.NoError(t, err)
	shared, err := v.Pair.Unwrap(userKey, v.SharedKey)
	require.NoError(t, err)
	uri, err := shared.Decrypt(v.URI)
	require.NoError(t, err)
	assert.Equal(t, "https://example.com/ü", string(uri))
	assert.True(t, shared.VerifyURI(string(uri), v.Checksum))
	assert.False(t, shared.VerifyURI("https://example.com/u", v.Checksum))
	// The web vault's phrase for this key, which a browser test holds to the official CLI's.
	phrase, err := v.Pair.Fingerprint("a09726a0-9590-49d1-a5f5-afe300b6a515")
	require.NoError(t, err)
	assert.Equal(t, "quarrel-fog-appease-boneless-strum", phrase)

	_, err = v.Pair.Unwrap(shared, v.SharedKey)
	assert.ErrorIs(t, err, vaultcrypto.ErrDecrypt)
	_, err = v.Pair.Unwrap(userKey, "4."+base64.StdEncoding.EncodeToString(make([]byte, 256)))
	assert.ErrorIs(t, err, vaultcrypto.ErrDecrypt)
}

func TestUnusableKDFIsRefused(t *testing.T) {
	for _, kdf := range []vaultcrypto.KDF{
		{}, {Iterations: 4_999}, {Iterations: 2_000_001}, {Type: 2, Iterations: 600_000},
		{Type: vaultcrypto.Argon2id, Iterations: 1, Memory: 16, Parallelism: 1},
		{Type: vaultcrypto.Argon2id, Iterations: 2, Memory: 15, Parallelism: 1},
		{Type: vaultcrypto.Argon2id, Iterations: 2, Memory: 1 << 20, Parallelism: 1},
		{Type: vaultcrypto.Argon2id, Iterations: 2, Memory: 16},
	} {
		_, err := vaultcrypto.DeriveMasterKey("password", "a@example.com", kdf)
		assert.ErrorIs(t, err, vaultcrypto.ErrKDF, "%+v", kdf)
	}
}

func TestEncryptRoundTrips(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		key, plaintext := keys.Draw(t, "key"), rapid.SliceOf(rapid.Byte()).Draw(t, "plaintext")
		ciphertext := key.Encrypt(plaintext)
		got, err := key.Decrypt(ciphertext)
		require.NoError(t, err)
		require.Equal(t, string(plaintext), string(got))
		require.NotEqual(t, ciphertext, key.Encrypt(plaintext), "the IV must be fresh")
		require.True(t, key.VerifyURI(string(plaintext), key.URIChecksum(string(plaintext))))
	})
}

func TestAnyFlippedBitIsNoticed(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		key := keys.Draw(t, "key")
		parts := strings.Split(key.Encrypt([]byte(rapid.String().Draw(t, "plaintext")))[2:], "|")
		i := rapid.IntRange(0, 2).Draw(t, "part")
		part, err := base64.StdEncoding.DecodeString(parts[i])
		require.NoError(t, err)
		bit := rapid.IntRange(0, len(part)*8-1).Draw(t, "bit")
		part[bit/8] ^= 1 << (bit % 8)
		parts[i] = base64.StdEncoding.EncodeToString(part)

		_, err = key.Decrypt("2." + strings.Join(parts, "|"))
		require.ErrorIs(t, err, vaultcrypto.ErrDecrypt)
	})
}

func TestMalformedInputIsRefused(t *testing.T) {
	key := vaultcrypto.NewKey()
	good := key.Encrypt([]byte("secret"))
	withoutMAC := good[2:strings.LastIndex(good, "|")]
	for _, text := range []string{"", "secret", "2.", "2.||", "2.!|!|!", "0." + withoutMAC, "2." + withoutMAC, good + "|"} {
		_, err := key.Decrypt(text)
		assert.ErrorIs(t, err, vaultcrypto.ErrFormat, "%q", text)
	}
	_, err := key.Unwrap(good)
	assert.ErrorIs(t, err, vaultcrypto.ErrFormat)
	_, err = vaultcrypto.KeyPair{PublicKey: "AAAA"}.Wrap(key)
	assert.ErrorIs(t, err, vaultcrypto.ErrFormat)
}

func TestKeysDoNotPrint(t *testing.T) {
	for _, verb := range []string{"%v", "%#v", "%x", "%d", "%s"} {
		assert.Equal(t, "[secret key]", fmt.Sprintf(verb, vaultcrypto.NewKey()))
		assert.Equal(t, "[secret key]", fmt.Sprintf(verb, vaultcrypto.MasterKey{1}))
	}
}
