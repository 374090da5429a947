package setup

import (
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"github.com/fidovault/fidovault/configs"
	"github.com/fidovault/fidovault/internal/base/textfile"
)

var (
	assignment   = regexp.MustCompile(`^\s*(?:export\s+)?([A-Za-z_][\w.-]*)\s*=\s*(.*?)\s*$`)
	quotedValue  = regexp.MustCompile(`^(?:'([^']*)'|"((?:[^"\\]|\\.)*)")\s*(?:#.*)?$`)
	trailingNote = regexp.MustCompile(`(^|\s+)#.*$`)
	plainValue   = regexp.MustCompile(`^[\w@%+=:,./~\[\]-]*$`)

	escape   = strings.NewReplacer(`\`, `\\`, `"`, `\"`)
	unescape = strings.NewReplacer(`\\`, `\`, `\"`, `"`)
)

// envFile is compose's .env. It is edited line by line, so the operator's own lines and comments survive.
type envFile struct{ lines []string }

// readEnvFile starts from the template when there is no file.
func readEnvFile(path string) (*envFile, error) {
	text, err := textfile.Read(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && strings.TrimSpace(text) == "" {
		text, err = configs.ComposeEnv, nil
	}
	if err != nil {
		return nil, err
	}
	file := &envFile{lines: strings.Split(strings.TrimRight(text, "\n"), "\n")}
	for index, line := range file.lines {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' && !assignment.MatchString(line) {
			return nil, fmt.Errorf("%s, line %d: write NAME=value, or begin a comment with #", path, index+1)
		}
	}
	return file, nil
}

func parseLine(line string) (name, value string) {
	parts := assignment.FindStringSubmatch(strings.TrimSpace(line))
	if parts == nil {
		return "", ""
	}
	if quoted := quotedValue.FindStringSubmatch(parts[2]); quoted != nil {
		return parts[1], quoted[1] + unescape.Replace(quoted[2])
	}
	return parts[1], trailingNote.ReplaceAllString(parts[2], "")
}

// values returns the variables. Of two lines for one name the last counts, as in compose.
func (f *envFile) values() map[string]string {
	values := map[string]string{}
	for _, line := range f.lines {
		if name, value := parseLine(line); name != "" {
			values[name] = value
		}
	}
	return values
}

func (f *envFile) get(name string) string { return f.values()[name] }

// set rewrites the name's line, or fills in its commented-out blank, or adds a line.
func (f *envFile) set(name, value string) {
	if f.get(name) == value {
		return
	}
	updated := name + "=" + quote(value)
	for index, line := range slices.Backward(f.lines) {
		if found, _ := parseLine(line); found == name {
			f.lines[index] = updated
			return
		}
	}
	if blank := slices.Index(f.lines, "#"+name+"="); blank >= 0 {
		f.lines[blank] = updated
		return
	}
	f.lines = append(f.lines, updated)
}

// quote prefers single quotes, inside which compose expands nothing.
func quote(value string) string {
	switch {
	case plainValue.MatchString(value):
		return value
	case !strings.Contains(value, "'"):
		return "'" + value + "'"
	}
	return `"` + escape.Replace(value) + `"`
}

func (f *envFile) bytes() []byte { return []byte(strings.Join(f.lines, "\n") + "\n") }
