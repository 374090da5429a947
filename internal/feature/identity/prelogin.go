package identity

import (
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// decoyKDFs are returned for unknown addresses. As among real accounts, most are the clients' default.
var decoyKDFs = [8]wire.KDF{
	{Iterations: 600_000}, {Iterations: 600_000}, {Iterations: 600_000},
	{Iterations: 600_000}, {Iterations: 600_000}, {Iterations: 600_000},
	{Type: wire.Argon2id, Iterations: 3, Memory: new(wire.Int(64)), Parallelism: new(wire.Int(4))},
	{Type: wire.Argon2id, Iterations: 6, Memory: new(wire.Int(32)), Parallelism: new(wire.Int(4))},
}

type preloginReply struct {
	wire.FlatKDF
	Settings wire.KDF `json:"kdfSettings"`
	Salt     string   `json:"salt"`
}

// prelogin tells a client how to derive the master key. An unknown address gets plausible settings,
// the same ones each time.
func (s *Service) prelogin(c *httpx.Context) error {
	var request struct {
		Email string `json:"email"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	email, err := wire.Email(request.Email)
	if err != nil {
		return err
	}
	user, err := s.DB.UserByEmail(c.Ctx(), email)
	if err != nil {
		return err
	}
	hash := s.Auth.ServerKey().Hash("prelogin", email)
	kdf := decoyKDFs[int(hash[0])%len(decoyKDFs)]
	if user != nil {
		kdf = wire.KDFOf(user)
	}
	return c.JSON(preloginReply{wire.FlatKDF(kdf), kdf, email})
}
