package config

// SMTP says how mail is sent. Without a Host, none is.
type SMTP struct {
	Host     string
	Port     int
	Security string // starttls, tls or none
	Username string
	Password string
	From     string
}

var mailSettings = []Setting{
	{
		Key: "smtp_host", Help: "mail server (default: send no mail)",
		apply: func(c *Config, v string) (err error) { c.SMTP.Host, err = parseHost(v); return },
	},
	{
		Key: "smtp_port", Help: "port of the mail server (default: 587, 465 or 25, depending on the security setting)",
		apply: func(c *Config, v string) (err error) { c.SMTP.Port, err = parseNumber(v, 1, 65535); return },
	},
	{
		Key: "smtp_security", Help: "starttls, tls or none (default: tls on port 465, else starttls)",
		apply: func(c *Config, v string) (err error) {
			c.SMTP.Security, err = parseChoice(v, "starttls", "tls", "none")
			return
		},
	},
	{
		Key: "smtp_username", Help: "user name at the mail server",
		apply: func(c *Config, v string) error { c.SMTP.Username = v; return nil },
	},
	{
		Key: "smtp_password", Secret: true, Help: "password at the mail server",
		apply: func(c *Config, v string) error { c.SMTP.Password = v; return nil },
	},
	{
		Key: "smtp_from", Help: "sender, such as vault@example.com",
		apply: func(c *Config, v string) (err error) { c.SMTP.From, err = parseSender(v); return },
	},
	{
		Key: "require_verified_email", Default: "false", Help: "refuse logins until the account's address is verified",
		apply: func(c *Config, v string) (err error) { c.RequireVerifiedEmail, err = parseBool(v); return },
	},
}
