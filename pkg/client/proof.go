package client

import (
	"context"
	"net/http"
)

const verifyPasswordPath = "/api/accounts/verify-password" //nolint:gosec // a route, not a secret

// VerifyPassword proves to the server that the account's owner is present. For the next few minutes, the session
// may make the changes that gave [ErrProofRequired].
func (s *Session) VerifyPassword(ctx context.Context, password string) error {
	return s.doWithPassword(ctx, password, http.MethodPost, verifyPasswordPath, object{}, nil)
}

// VerifyKey has one of the account's security keys or passkeys answer in this session. From then on, the session
// may make the changes that gave [ErrKeyRequired].
func (s *Session) VerifyKey(ctx context.Context, sign Ceremony) error {
	var asked challenge
	if err := s.Do(ctx, http.MethodPost, passkeysPath+"/key-verification-options", nil, &asked); err != nil {
		return err
	}
	answer, err := asked.answer(sign)
	if err != nil {
		return err
	}
	return s.Do(ctx, http.MethodPost, passkeysPath+"/key-verify", object{"deviceResponse": answer.credential}, nil)
}
