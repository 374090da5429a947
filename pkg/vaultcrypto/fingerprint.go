package vaultcrypto

import (
	"crypto/hkdf"
	"crypto/sha256"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/sethvargo/go-diceware/diceware"
)

// Fingerprint is the "fingerprint phrase" that official apps show for the account with this pair,
// for two people to compare. It needs only PublicKey.
func (p KeyPair) Fingerprint(userID string) (string, error) {
	const phraseLength, listLength, firstRoll = 5, 6 * 6 * 6 * 6 * 6, 11111
	der, err := b64.DecodeString(p.PublicKey)
	if err != nil {
		return "", fmt.Errorf("%w: the public key is not base64", ErrFormat)
	}
	digest := sha256.Sum256(der)
	block, err := hkdf.Expand(sha256.New, digest[:], userID, sha256.Size)
	if err != nil {
		return "", err
	}
	number, index, phrase := new(big.Int).SetBytes(block), new(big.Int), make([]string, phraseLength)
	for i := range phrase {
		number.DivMod(number, big.NewInt(listLength), index)
		dice, _ := strconv.Atoi(index.Text(6)) // the list is keyed by five dice, read as a decimal number
		phrase[i] = diceware.WordListEffLarge().WordAt(firstRoll + dice)
	}
	return strings.Join(phrase, "-"), nil
}
