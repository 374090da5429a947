package config

import "net/url"

// SecondPath always leads to the built-in web vault, also while a copy of Bitwarden's has the root.
// It has no closing slash, so the page's relative URLs mean the same there as at the root.
const SecondPath = "/fidovault"

// SecondSSOConnector is where a single sign-on returns that began at SecondPath.
const SecondSSOConnector = SecondPath + "-sso-connector.html"

// WebVault says which web vault is served.
type WebVault struct {
	// Dir holds the operator's copy of Bitwarden's web vault. Only the web service looks into it.
	Dir string
	// Replaced is true if that copy has the root. A command may know this without knowing the folder.
	Replaced bool
}

var webVaultSettings = []Setting{
	{
		Key: "web_vault_dir", Help: "folder with a copy of Bitwarden's web vault, served in place of the built-in one",
		apply: func(c *Config, v string) error {
			c.WebVault = WebVault{Dir: unquote(v), Replaced: unquote(v) != ""}
			return nil
		},
	},
}

// OwnPath returns the path to which people are sent for the built-in web vault, below the public URL.
func (w WebVault) OwnPath() string {
	if w.Replaced {
		return SecondPath
	}
	return "/"
}

// OwnVault returns the address of the built-in web vault.
func (c *Config) OwnVault() string { return c.URL.String() + c.WebVault.OwnPath() }

// OwnVaultInWords names the built-in web vault in a message. It adds the address if there are two web vaults.
func (c *Config) OwnVaultInWords() string {
	if c.WebVault.Replaced {
		return "fidovault's own web vault (" + c.OwnVault() + ")"
	}
	return "the web vault"
}

// OwnLink is Link for a screen, or for parameters, that Bitwarden's web vault does not have.
func (c *Config) OwnLink(screen string, parameters url.Values) string {
	return c.OwnVault() + "#/" + screen + "?" + parameters.Encode()
}
