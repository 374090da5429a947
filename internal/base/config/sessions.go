package config

import (
	"time"
)

// Sessions says what may open a session, and how long its proof counts.
type Sessions struct {
	// ProofTTL is how long a session that gave the master password or a passkey may make sensitive changes.
	ProofTTL     time.Duration
	APIKeys      bool
	RecoveryCode bool
	// RecoveryDelay is how long the owner is warned before a recovery code works.
	RecoveryDelay time.Duration
}

var sessionSettings = []Setting{
	{
		Key: "proof_ttl", Default: "5m", Help: "how long a login, master password or passkey allows sensitive changes",
		apply: func(c *Config, v string) (err error) {
			c.Sessions.ProofTTL, err = parseDuration(v, time.Second, time.Hour)
			return
		},
	},
	{
		Key: "policy_api_keys", Default: "true", isBool: true, Help: "allow logins with an API key",
		apply: func(c *Config, v string) (err error) { c.Sessions.APIKeys, err = parseBool(v); return },
	},
	{
		Key: "policy_recovery_code", Default: "true", isBool: true, Help: "allow a recovery code to turn off second factors",
		apply: func(c *Config, v string) (err error) { c.Sessions.RecoveryCode, err = parseBool(v); return },
	},
	{
		Key: "policy_recovery_delay", Default: "0s", Help: "how long the owner is warned before a recovery code works",
		apply: func(c *Config, v string) (err error) {
			c.Sessions.RecoveryDelay, err = parseDuration(v, 0, 30*24*time.Hour)
			return
		},
	},
}
