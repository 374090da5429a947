package config

// Icons says whether and how site icons are fetched.
type Icons struct {
	Enabled   bool
	CacheSize int64
}

var iconSettings = []Setting{
	{
		Key: "icons_enabled", Default: "true", isBool: true, Help: "fetch the icons of the sites in users' vaults",
		apply: func(c *Config, v string) (err error) { c.Icons.Enabled, err = parseBool(v); return },
	},
	{
		Key: "icons_cache_size", Default: "32MB", Help: "memory for fetched icons",
		apply: func(c *Config, v string) (err error) { c.Icons.CacheSize, err = parseSize(v); return },
	},
}
