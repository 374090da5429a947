package config_test

import (
	"io/fs"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/config"
)

const (
	settingsPage = "docs/reference/settings.md"
	// seeBelow stands in a table for a default that is too long for it. The page then has a line VARIABLE=default.
	seeBelow = "See below"
)

var (
	repository      = os.DirFS("../../..")
	settingRow      = regexp.MustCompile("(?m)^\\| `(FIDOVAULT_\\w+)` \\| (.+) \\| (.+) \\|$")
	variableName    = regexp.MustCompile(`FIDOVAULT_[A-Z0-9_]*`)
	composeVariable = regexp.MustCompile(`\$\{([A-Z_]+)`)
)

type documentedSetting struct{ meaning, defaultValue string }

func readText(t *testing.T, path string) string {
	t.Helper()
	text, err := fs.ReadFile(repository, path)
	require.NoError(t, err)
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

// documentedSettings returns the rows of the page's tables, by variable.
func documentedSettings(t *testing.T) map[string]documentedSetting {
	t.Helper()
	rows := map[string]documentedSetting{}
	for _, cells := range settingRow.FindAllStringSubmatch(readText(t, settingsPage), -1) {
		assert.NotContains(t, rows, cells[1], "a setting has two rows")
		rows[cells[1]] = documentedSetting{meaning: cells[2], defaultValue: cells[3]}
	}
	return rows
}

func TestSettingsPageListsExactlyTheSettings(t *testing.T) {
	rows := documentedSettings(t)
	var variables []string
	for _, setting := range config.Settings {
		variables = append(variables, setting.Variable())
		markedSecret := strings.HasPrefix(rows[setting.Variable()].meaning, "**Secret.**")
		assert.Equal(t, setting.Secret, markedSecret, "whether %s is marked as a secret", setting.Variable())
	}
	assert.ElementsMatch(t, variables, slices.Collect(maps.Keys(rows)))
}

func TestSettingsPageGivesTheDefaults(t *testing.T) {
	page, rows := readText(t, settingsPage), documentedSettings(t)
	for _, setting := range config.Settings {
		variable := setting.Variable()
		switch documented := rows[variable].defaultValue; {
		case setting.Default == "":
			assert.NotRegexp(t, "^`[^`]*`$|^"+seeBelow, documented, "%s has no fixed default", variable)
		case documented == seeBelow:
			line := variable + "=" + setting.Default
			assert.True(t, strings.Contains(page, "\n"+line+"\n"), "%s lacks the line %s", settingsPage, line)
		default:
			assert.Equal(t, "`"+setting.Default+"`", documented, variable)
		}
	}
}

func TestSettingsPageGivesTheDefaultsThatFollowFromOtherSettings(t *testing.T) {
	local := load(t)
	public := load(t, "FIDOVAULT_URL=https://vault.example.com")
	smtpPort := func(security string) string {
		return strconv.Itoa(load(t, "FIDOVAULT_SMTP_SECURITY="+security).SMTP.Port)
	}
	rows := documentedSettings(t)
	// The values are in the order in which the row names them.
	for variable, values := range map[string][]string{
		"FIDOVAULT_URL":           {local.URL.String()},
		"FIDOVAULT_SIGNUPS":       {string(local.Signups), string(public.Signups)},
		"FIDOVAULT_SMTP_SECURITY": {load(t, "FIDOVAULT_SMTP_PORT=465").SMTP.Security, local.SMTP.Security},
		"FIDOVAULT_SMTP_PORT":     {smtpPort("starttls"), smtpPort("tls"), smtpPort("none")},
		"FIDOVAULT_BACKUP_DIR":    {load(t, "FIDOVAULT_DATA_DIR=.", "FIDOVAULT_BACKUP_SCHEDULE=daily").Backup.Dir},
	} {
		assert.Regexp(t, "`"+strings.Join(values, "`.*`")+"`", rows[variable].defaultValue, variable)
	}
}

func TestSettingsPageListsTheVariablesOfCompose(t *testing.T) {
	paths, err := fs.Glob(repository, "docker-compose*.yml")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	page := readText(t, settingsPage)
	for _, path := range paths {
		for _, match := range composeVariable.FindAllStringSubmatch(readText(t, path), -1) {
			assert.True(t, strings.Contains(page, "\n| `"+match[1]+"` |"), "%s of %s has no row", match[1], path)
		}
	}
}

func TestManualNamesOnlyVariablesThatExist(t *testing.T) {
	pages := []string{"README.md", "CONTRIBUTING.md", "SECURITY.md"}
	require.NoError(t, fs.WalkDir(repository, "docs", func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".md") || strings.HasSuffix(path, ".yaml") {
			pages = append(pages, path)
		}
		return err
	}))
	require.Contains(t, pages, settingsPage)
	for _, page := range pages {
		for _, name := range variableName.FindAllString(readText(t, page), -1) {
			assert.True(t, isKnownVariable(name), "%s names %s, which does not exist", page, name)
		}
	}
}

// isKnownVariable also accepts the test suite's variables, and the prefix of a group, as in FIDOVAULT_SMTP_*.
func isKnownVariable(name string) bool {
	if name == "FIDOVAULT_CONFIG" || strings.HasPrefix(name, "FIDOVAULT_TEST_") {
		return true
	}
	return slices.ContainsFunc(config.Settings, func(setting config.Setting) bool {
		variable := setting.Variable()
		isFileForm := setting.Secret && name == variable+"_FILE"
		isPrefix := strings.HasSuffix(name, "_") && strings.HasPrefix(variable, name)
		return name == variable || isFileForm || isPrefix
	})
}
