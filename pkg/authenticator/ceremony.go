package authenticator

import "encoding/json"

// Creator returns [Authenticator.Create] for one caller as a function from JSON to JSON, which is how package client takes it.
func (a *Authenticator) Creator(caller Caller) func(options json.RawMessage) (json.RawMessage, error) {
	return func(options json.RawMessage) (json.RawMessage, error) {
		attestation, err := a.Create(caller, options)
		if err != nil {
			return nil, err
		}
		return attestation.JSON(), nil
	}
}

// Signer is [Authenticator.Creator] for [Authenticator.Get].
func (a *Authenticator) Signer(caller Caller) func(options json.RawMessage) (json.RawMessage, error) {
	return func(options json.RawMessage) (json.RawMessage, error) {
		assertion, err := a.Get(caller, options)
		if err != nil {
			return nil, err
		}
		return assertion.JSON(), nil
	}
}
