package config_test

import (
	"maps"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/config"
)

const clientFlags = "FIDOVAULT_CLIENT_FLAGS="

func TestClientFlagsMayBeWrittenAsPeopleTypeThem(t *testing.T) {
	want := maps.Clone(load(t).ClientFlags)
	require.True(t, want["pm-2035-passkey-unlock"])
	want["pm-2035-passkey-unlock"], want["ssh-agent-v2"] = false, true
	for _, typed := range []string{
		"ssh-agent-v2,pm-2035-passkey-unlock=false",
		" ssh-agent-v2 = TRUE ; pm-2035-passkey-unlock = off, ",
		"ssh-agent-v2 pm-2035-passkey-unlock=0 ssh-agent-v2",
		"SSH-Agent-V2\r\nPM-2035-Passkey-Unlock=False",
		`"ssh-agent-v2, pm-2035-passkey-unlock=false"`,
		`"ssh-agent-v2", "pm-2035-passkey-unlock=false"`,
	} {
		assert.Equal(t, want, load(t, clientFlags+typed).ClientFlags, typed)
	}
	settings := file(t, "client_flags: [ssh-agent-v2, pm-2035-passkey-unlock=false]")
	assert.Equal(t, want, load(t, "FIDOVAULT_CONFIG="+settings).ClientFlags)
	assert.Equal(t, config.ClientFlags{}, load(t, clientFlags+"none").ClientFlags)
}

func TestBadClientFlagsAreExplained(t *testing.T) {
	for typed, want := range map[string]string{
		"ssh-agent-v2=maybe":              `ssh-agent-v2: "maybe" is neither true nor false`,
		"ssh-agent-v2=":                   "neither true nor false",
		"none,ssh-agent-v2":               "must stand alone",
		"=false":                          "is not a flag",
		"ssh-agent-v2:false":              "is not a flag",
		"ssh-agent-v2 false":              "as in name=false",
		"ssh-agent-v2,ssh-agent-v2=false": "both on and off",
		"Force-Upgrade-V2-Encryption":     "could make an account unreadable",
		"pm-30144-sdk-key-rotation=true":  "could make an account unreadable",
		"pm-31885-send-controls":          "needs routes",
	} {
		_, err := config.Load(nil, []string{clientFlags + typed})
		require.ErrorContains(t, err, want, typed)
		assert.ErrorContains(t, err, "FIDOVAULT_CLIENT_FLAGS")
	}
}

func TestOnlyUnknownFlagsThatAreOnAreUnchecked(t *testing.T) {
	flags := load(t, clientFlags+"PM-1-new, other=false, ssh-agent-v2, force-upgrade-v2-encryption=false").ClientFlags
	assert.Equal(t, []string{"PM-1-new"}, flags.Unchecked())
}

func TestSettingsPageListsTheKnownClientFlags(t *testing.T) {
	page := readText(t, settingsPage)
	names := regexp.MustCompile(`(?m)^\t"([\w-]+)",`).
		FindAllStringSubmatch(readText(t, "internal/base/config/client_flags_known.go"), -1)
	require.NotEmpty(t, names)
	for _, name := range names {
		assert.Contains(t, page, "`"+name[1]+"`")
	}
}
