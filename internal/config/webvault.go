package config

// WebVault says which web vault is served.
type WebVault struct{}

var webVaultSettings []Setting
