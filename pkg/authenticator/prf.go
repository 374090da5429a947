package authenticator

import (
	"crypto/hmac"
	"crypto/sha256"
)

// PRFOutput is the answer to the PRF extension. The results are secrets: JSON includes them, as a
// browser's toJSON does, so set PRF to nil before encoding a credential for a server.
type PRFOutput struct {
	// Enabled says that the credential has the extension.
	Enabled bool
	// First and Second are nil unless they were asked for and could be given.
	First, Second []byte
}

type prfInputs struct{ First, Second blob }

type prfRequest struct {
	Eval             *prfInputs
	EvalByCredential map[string]*prfInputs
}

func (r *prfRequest) onCreate(c *credential, evaluate bool) *PRFOutput {
	if r != nil && !evaluate {
		return c.evaluate(nil)
	}
	return r.onGet(c)
}

func (r *prfRequest) onGet(c *credential) *PRFOutput {
	if r == nil {
		return nil
	}
	if inputs := r.EvalByCredential[b64url(c.id)]; inputs != nil {
		return c.evaluate(inputs)
	}
	return c.evaluate(r.Eval)
}

func (c *credential) evaluate(inputs *prfInputs) *PRFOutput {
	output := &PRFOutput{Enabled: c.prfSecret != nil}
	if output.Enabled && inputs != nil {
		output.First = hmacSecret(c.prfSecret, inputs.First)
		if inputs.Second != nil {
			output.Second = hmacSecret(c.prfSecret, inputs.Second)
		}
	}
	return output
}

// hmacSecret is CTAP's hmac-secret, behind the hashing with which a browser keeps the web's inputs apart from others.
func hmacSecret(secret, input []byte) []byte {
	salt := sha256.Sum256(append([]byte("WebAuthn PRF\x00"), input...))
	mac := hmac.New(sha256.New, secret)
	mac.Write(salt[:])
	return mac.Sum(nil)
}

// results returns the clientExtensionResults.
func (o *PRFOutput) results(created bool) object {
	if o == nil {
		return object{}
	}
	prf := object{}
	if created {
		prf["enabled"] = o.Enabled
	}
	if o.First != nil {
		results := object{"first": b64url(o.First)}
		if o.Second != nil {
			results["second"] = b64url(o.Second)
		}
		prf["results"] = results
	}
	return object{"prf": prf}
}
