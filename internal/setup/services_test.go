package setup

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"

	"github.com/fidovault/fidovault/internal/server"
	"github.com/fidovault/fidovault/nginx"
)

// unrouted services answer no client.
var unrouted = []string{"backup"}

func composeServices(t *testing.T, file string) map[string]map[string]any {
	text, err := os.ReadFile(filepath.Join("../..", file))
	require.NoError(t, err)
	var compose struct{ Services map[string]map[string]any }
	require.NoError(t, yaml.Unmarshal(text, &compose))
	return compose.Services
}

func TestEveryServiceIsDeployed(t *testing.T) {
	split, single := composeServices(t, baseComposeFile), composeServices(t, overlay(sqlite))
	for _, name := range server.Services() {
		assert.Equal(t, "serve "+name, split[name]["command"], "%s needs a service %s", baseComposeFile, name)
		assert.Contains(t, single[name], "profiles", "%s must mark %s as unused", overlay(sqlite), name)
	}

	routed := slices.Clone(unrouted)
	for _, match := range regexp.MustCompile(`\.Address "(\w+)"`).FindAllStringSubmatch(nginx.Template, -1) {
		routed = append(routed, match[1])
	}
	slices.Sort(routed)
	assert.Equal(t, server.Services(), slices.Compact(routed), "nginx/nginx.conf.tmpl needs a location for each service")
}
