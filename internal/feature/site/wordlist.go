package site

import (
	"bytes"
	"strconv"
	"sync"

	"github.com/sethvargo/go-diceware/diceware"
)

// wordList is what recovery phrases are drawn from, one word a line: the Electronic Frontier Foundation's
// large list (https://www.eff.org/dice, under a Creative Commons Attribution licence).
var wordList = sync.OnceValue(func() []byte {
	const rolls, firstRoll = 6 * 6 * 6 * 6 * 6, 11111
	words := diceware.WordListEffLarge()
	var text bytes.Buffer
	for index := range int64(rolls) {
		// The list is keyed by five dice read as a decimal number: the index in base 6, each digit raised by one.
		dice, _ := strconv.Atoi(strconv.FormatInt(index, 6))
		text.WriteString(words.WordAt(firstRoll+dice) + "\n")
	}
	return text.Bytes()
})
