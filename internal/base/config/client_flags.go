package config

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// ClientFlags says which optional features of Bitwarden's clients are on. A flag that is absent is off.
type ClientFlags map[string]bool

var clientFlagSettings = []Setting{
	{
		Key: "client_flags", Help: "feature flags of Bitwarden's clients to turn on, or with =false to turn off",
		apply: func(c *Config, v string) (err error) { c.ClientFlags, err = parseClientFlags(v); return },
	},
}

var (
	flagName     = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,99}$`)
	spacedEquals = regexp.MustCompile(`[ \t]*=[ \t]*`)
)

func defaultClientFlags() ClientFlags {
	flags := ClientFlags{}
	for _, name := range flagsOnByDefault {
		flags[name] = true
	}
	return flags
}

// Unchecked returns the flags that are on although nothing is known about them.
func (f ClientFlags) Unchecked() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(f)), func(name string) bool {
		return !f[name] || slices.Contains(flagsOnByDefault, name) || slices.Contains(optionalFlags, name)
	})
}

// parseClientFlags returns the default flags with the given changes. "none" drops the defaults.
func parseClientFlags(value string) (ClientFlags, error) {
	if value = unquote(value); strings.EqualFold(value, "none") {
		return ClientFlags{}, nil
	}
	isSeparator := func(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) }
	given := ClientFlags{}
	for entry := range strings.FieldsFuncSeq(spacedEquals.ReplaceAllString(value, "="), isSeparator) {
		name, on, err := parseClientFlag(entry)
		if err != nil {
			return nil, err
		}
		if earlier, repeated := given[name]; repeated && earlier != on {
			return nil, fmt.Errorf("%s is turned both on and off", name)
		}
		given[name] = on
	}
	flags := defaultClientFlags()
	maps.Copy(flags, given)
	return flags, nil
}

func parseClientFlag(entry string) (name string, on bool, err error) {
	const quotes = `"'`
	name, state, hasState := strings.Cut(entry, "=")
	if name = strings.Trim(name, quotes); !flagName.MatchString(name) {
		return "", false, fmt.Errorf("%q is not a flag; write its name, and add =false to turn it off", entry)
	}
	if _, err := parseBool(name); err == nil {
		return "", false, fmt.Errorf("%q is not a flag; write a flag's state after its name, as in name=false", entry)
	}
	if strings.EqualFold(name, "none") {
		return "", false, errors.New("none must stand alone; to turn off one flag, add =false to its name")
	}
	// Clients compare names exactly, so a known name gets its own spelling.
	for _, known := range slices.Concat(flagsOnByDefault, optionalFlags, flagsNeedingV2, flagsNeedingRoutes) {
		if strings.EqualFold(known, name) {
			name = known
		}
	}
	if hasState {
		if on, err = parseBool(strings.Trim(state, quotes)); err != nil {
			return "", false, fmt.Errorf("%s: %w", name, err)
		}
		if !on {
			return name, false, nil
		}
	}
	return name, true, checkSupported(name)
}

func checkSupported(name string) error {
	switch {
	case slices.Contains(flagsNeedingV2, name):
		return fmt.Errorf("%s cannot be turned on: it needs V2 encryption or Bitwarden's newer routes for keys, "+
			"which this server does not have, so it could make an account unreadable", name)
	case slices.Contains(flagsNeedingRoutes, name):
		return fmt.Errorf("%s cannot be turned on: it needs routes or fields that this server does not have", name)
	}
	return nil
}
