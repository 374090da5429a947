package auth

import (
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
)

// Each pool takes other secrets to reach, so whoever has only the password, or only a session, can empty just one.
var (
	newDeviceCodes   = limit.Pool{Name: "codes from new devices", Size: 10}
	knownDeviceCodes = limit.Pool{Name: "codes from known devices", Size: 20}
	approvedCodes    = limit.Pool{Name: "codes after an approval", Size: 10}
	sessionCodes     = limit.Pool{Name: "codes in sessions", Size: 20}
)

// CodeGuess is Guess for a short code that follows the password.
func (c *Claim) CodeGuess() limit.Guess {
	guess := c.Guess
	switch {
	case c.Approved:
		guess.Pool = approvedCodes
	case guess.Device != "":
		guess.Pool = knownDeviceCodes
	default:
		guess.Pool = newDeviceCodes
	}
	return guess
}

// CallerCodeGuess is CallerGuess for a short code.
func CallerCodeGuess(c *httpx.Context) limit.Guess {
	guess := CallerGuess(c)
	guess.Pool = sessionCodes
	return guess
}
