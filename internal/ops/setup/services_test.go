package setup

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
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
	text, err := os.ReadFile(filepath.Join("../../..", file))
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

func TestEveryServiceHasAnEqualReplica(t *testing.T) {
	base, added := composeServices(t, baseComposeFile), composeServices(t, overlay(replicas))
	for _, name := range server.Services() {
		first, second := added[name], added[name+"-2"]
		require.NotNil(t, first, "%s needs %s", overlay(replicas), name)
		if !slices.Contains(unrouted, name) {
			networks := map[string]any{}
			for _, network := range base[name]["networks"].([]any) {
				networks[network.(string)] = map[string]any{}
			}
			networks["internal"] = map[string]any{"aliases": []any{name + "-both"}}
			assert.Equal(t, networks, first["networks"], name)
		}

		want := maps.Clone(first)
		if second["extends"] != nil {
			want["extends"] = map[string]any{"file": baseComposeFile, "service": name}
		} else {
			want = overlaid(base[name], first)
			want["environment"] = overlaid(base[name]["environment"], first["environment"])
		}
		assert.Equal(t, want, second, "%s-2 must be like %[1]s", name)
	}

	script, err := os.ReadFile("../../../docker/roll")
	require.NoError(t, err)
	rolled := regexp.MustCompile(`services="(.*)"`).FindStringSubmatch(string(script))[1]
	assert.ElementsMatch(t, server.Services(), strings.Fields(rolled), "docker/roll must name each service")
}

func overlaid(base, overlay any) map[string]any {
	merged := maps.Clone(base.(map[string]any))
	maps.Copy(merged, overlay.(map[string]any))
	return merged
}

func TestNginxLetsABacklogOfEventsThrough(t *testing.T) {
	_, location, _ := strings.Cut(nginx.Template, "/events/ {")
	location, _, _ = strings.Cut(location, "location")
	assert.Contains(t, location, "client_max_body_size 8m;")
}
