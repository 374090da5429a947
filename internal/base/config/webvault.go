package config

// WebVault says which web vault is served.
type WebVault struct {
	// Dir holds the operator's copy of Bitwarden's web vault. Only the web service looks into it.
	Dir string
}

var webVaultSettings = []Setting{
	{
		Key: "web_vault_dir", Help: "folder with a copy of Bitwarden's web vault, served in place of the built-in one",
		apply: func(c *Config, v string) error { c.WebVault.Dir = unquote(v); return nil },
	},
}
