package config

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"go.yaml.in/yaml/v3"

	"github.com/fidovault/fidovault/internal/base/textfile"
)

const envPrefix = "FIDOVAULT_"

var errEmptyFile = errors.New("the file is empty")

// Variables with our prefix that are not settings: the test suite's, and those that Kubernetes
// injects for a service called fidovault or fidovault-something.
var foreignVariable = regexp.MustCompile(
	`^FIDOVAULT_(TEST_.*|(\w+_)?(SERVICE_(HOST|PORT\w*)|PORT_\d+_\w+)|(\w+_)?PORT=(tcp|udp)://.*)(=|$)`)

// source collects the values from the environment or from a file, by key, and the problems with them.
type source struct {
	values     map[string]any
	configFile string
	problems   []error
}

func readEnvironment(environ []string) *source {
	env := &source{values: map[string]any{}}
	for _, entry := range environ {
		name, value, _ := strings.Cut(entry, "=")
		name = strings.Trim(name, "\uFEFF \t")
		if !strings.HasPrefix(name, envPrefix) || foreignVariable.MatchString(entry) {
			continue
		}
		if name == envPrefix+"CONFIG" {
			env.configFile = unquote(value)
			continue
		}
		env.set(name, strings.ToLower(strings.TrimPrefix(name, envPrefix)), unquote(value), Setting.Variable)
	}
	return env
}

// readFile takes values as they were typed. A YAML decoder would turn the password 0123 into the number 83.
func readFile(path string) (map[string]any, []error) {
	file := &source{values: map[string]any{}}
	if path == "" {
		return file.values, nil
	}
	text, err := textfile.Read(path)
	if err == nil && strings.TrimSpace(text) == "" {
		err = errEmptyFile // the defaults would open sign-ups on a new database
	}
	if err != nil {
		return file.values, []error{fmt.Errorf("%sCONFIG: %w", envPrefix, err)}
	}
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(text), &document); err != nil {
		return file.values, []error{fmt.Errorf("%s: %w", path, err)}
	}
	for _, root := range document.Content {
		if root.Kind == yaml.MappingNode {
			file.addMapping(path, "", root)
		} else if root.Tag != "!!null" {
			file.problems = append(file.problems, fmt.Errorf("%s: write settings as `name: value`, one a line", path))
		}
	}
	return file.values, file.problems
}

// addMapping accepts "smtp_host: x", "smtp-host: x", "FIDOVAULT_SMTP_HOST: x" and "host: x" under "smtp:".
func (s *source) addMapping(path, prefix string, mapping *yaml.Node) {
	for pair := range slices.Chunk(mapping.Content, 2) {
		name, node := pair[0], cmp.Or(pair[1].Alias, pair[1])
		key := strings.NewReplacer("-", "_", ".", "_", " ", "_").Replace(strings.ToLower(strings.TrimSpace(name.Value)))
		key = prefix + strings.TrimPrefix(key, strings.ToLower(envPrefix))
		location := fmt.Sprintf("%s, line %d: %s", path, name.Line, key)

		value := node.Value
		switch {
		case pair[1].Kind == yaml.MappingNode:
			s.addMapping(path, key+"_", node)
			continue
		case node.Kind == yaml.MappingNode || slices.ContainsFunc(node.Content, isCollection):
			s.problems = append(s.problems, fmt.Errorf("%s: expected a value or a list of values", location))
			continue
		case node.Kind == yaml.SequenceNode:
			value = "none"
			if entries := scalars(node); len(entries) > 0 {
				value = strings.Join(entries, ",")
			}
		case node.Tag == "!!null":
			value = ""
		}
		s.set(location, key, value, func(setting Setting) string { return setting.Key })
	}
}

func isCollection(node *yaml.Node) bool { return node.Kind != yaml.ScalarNode }

func scalars(sequence *yaml.Node) (values []string) {
	for _, entry := range sequence.Content {
		values = append(values, entry.Value)
	}
	return values
}

// set records one value. An empty one counts as not given, since compose passes unset variables that way.
func (s *source) set(location, key, value string, spell func(Setting) string) {
	name, fromFile := strings.CutSuffix(key, "_file")
	index := slices.IndexFunc(Settings, func(setting Setting) bool {
		return setting.Key == name && (setting.Secret || !fromFile)
	})
	if index < 0 {
		s.problems = append(s.problems, fmt.Errorf("%s: unknown setting%s", location, suggest(key, spell)))
		return
	}
	if value == "" {
		return
	}
	if _, given := s.values[name]; given {
		s.problems = append(s.problems, fmt.Errorf("%s: %s is given twice", location, spell(Settings[index])))
		return
	}
	if fromFile {
		text, err := textfile.Read(value)
		if value = strings.TrimSpace(text); err == nil && value == "" {
			err = errEmptyFile
		}
		if err != nil {
			s.problems = append(s.problems, fmt.Errorf("%s: %w", location, err))
			return
		}
	}
	s.values[name] = value
}

func suggest(key string, spell func(Setting) string) string {
	distance := func(setting Setting) int { return levenshtein.ComputeDistance(key, setting.Key) }
	nearest := slices.MinFunc(Settings, func(a, b Setting) int { return distance(a) - distance(b) })
	if distance(nearest) > 1+len(key)/3 {
		return ""
	}
	return "; did you mean " + spell(nearest) + "?"
}
