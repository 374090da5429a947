package config

import (
	"fmt"
	"net/mail"
	"slices"
	"strings"
)

// Organizations says who may create an organization.
type Organizations struct {
	// Restricted allows only Creators, which holds addresses, and domains with "@" in front.
	Restricted bool
	Creators   []string
}

// ListsCreator reports whether Creators holds a normalised address or its domain.
func (o Organizations) ListsCreator(email string) bool {
	domain := email[max(0, strings.LastIndex(email, "@")):]
	return slices.Contains(o.Creators, email) || slices.Contains(o.Creators, domain)
}

var organizationSettings = []Setting{
	{
		Key: "organizations_creators", Default: "everyone",
		Help:  "who may create an organization: everyone, nobody, or addresses and domains",
		apply: func(c *Config, v string) (err error) { c.Organizations, err = parseCreators(v); return },
	},
}

func parseCreators(value string) (Organizations, error) {
	switch strings.ToLower(value) {
	case "everyone", "all":
		return Organizations{}, nil
	case "nobody", "none":
		return Organizations{Restricted: true}, nil
	}
	creators, err := parseList(strings.ReplaceAll(value, " ", ","), parseCreator)
	return Organizations{Restricted: true, Creators: creators}, err
}

func parseCreator(value string) (string, error) {
	creator := strings.TrimPrefix(strings.ToLower(value), "*")
	if strings.LastIndex(creator, "@") > 0 {
		if parsed, err := mail.ParseAddress(creator); err == nil {
			return parsed.Address, nil
		}
	} else if domain, err := parseMailDomain(creator); err == nil && strings.Contains(domain, ".") {
		return "@" + domain, nil
	}
	return "", fmt.Errorf("%q is not everyone, nobody, an address, or a domain such as example.com", value)
}
