package vaultcrypto_test

import (
	"encoding/hex"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

func TestThePRFKey(t *testing.T) {
	const expectedInput = "97b006dfd8db597b892c9a50343b5248ba6c328059ef812cec347ce0d774390b"
	assert.Equal(t, expectedInput, hex.EncodeToString(vaultcrypto.PRFInput()))

	// HKDF-Expand of the bytes 0 to 31, computed with Node's crypto module.
	const want = "9c5639fac602366b486253191cb7900d7d8e3a1514676b118d5803a11dd97213" +
		"cce388b4ac0f05edee78d40dcbe78a7715640de75ed9ba06942fb42398d6b1f1"
	output := make([]byte, 32)
	for i := range output {
		output[i] = byte(i)
	}
	key, err := vaultcrypto.PRFKey(output)
	require.NoError(t, err)
	assert.Equal(t, want, hex.EncodeToString(key[:]))
	_, err = vaultcrypto.PRFKey(output[:31])
	assert.ErrorContains(t, err, "not 31")
}

func TestAPRFKeySetIsRotatedWithoutThePasskey(t *testing.T) {
	prfKey, userKey, nextKey := vaultcrypto.NewKey(), vaultcrypto.NewKey(), vaultcrypto.NewKey()
	set, err := vaultcrypto.NewPRFKeySet(prfKey, userKey)
	require.NoError(t, err)
	opened, err := set.Unwrap(prfKey)
	require.NoError(t, err)
	assert.Equal(t, userKey, opened)
	_, err = set.Unwrap(userKey)
	require.ErrorIs(t, err, vaultcrypto.ErrDecrypt)

	rotated, err := set.Rotate(userKey, nextKey)
	require.NoError(t, err)
	opened, err = rotated.Unwrap(prfKey)
	require.NoError(t, err)
	assert.Equal(t, nextKey, opened)
	_, err = rotated.Rotate(userKey, vaultcrypto.NewKey())
	assert.ErrorIs(t, err, vaultcrypto.ErrDecrypt, "the public key is now under the new user key")
}
