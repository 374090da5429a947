package main

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/server/servertest"
)

func startServer(t *testing.T) string {
	return "ours=" + servertest.Start(t, servertest.Options{Env: map[string]string{"FIDOVAULT_RATE_LIMIT_ENABLED": "false"}}).URL
}

func TestEveryWorkloadRuns(t *testing.T) {
	var out bytes.Buffer
	plot := filepath.Join(t.TempDir(), "plot.svg")
	require.NoError(t, run(t.Context(),
		[]string{"--server", startServer(t), "--rounds", "1", "--shrink", "100", "--plot", plot}, &out, io.Discard))
	for _, work := range workloads {
		assert.Contains(t, out.String(), "| "+work.title+" | ours |")
	}
	assert.Contains(t, out.String(), "10 logins answered")

	drawn, err := os.ReadFile(plot)
	require.NoError(t, err)
	var picture struct {
		Bars []struct{} `xml:"rect"`
	}
	require.NoError(t, xml.Unmarshal(drawn, &picture))
	assert.Len(t, picture.Bars, 1+6+1, "the ground, six workloads and one bound")
}

func TestAWrongSyncIsCaught(t *testing.T) {
	v := &vault{stranger(nil), map[string]item{}}
	first, second := v.newItem(), v.newItem()
	altered := second
	altered.Login.Password = first.Login.Password
	check := func(items ...item) error {
		sync, err := json.Marshal(object{"ciphers": items})
		require.NoError(t, err)
		_, err = v.check(sync)
		return err
	}
	require.NoError(t, check(second, first))
	assert.ErrorContains(t, check(first), "1 of 2 items")
	assert.ErrorContains(t, check(first, first), "otherwise than it was sent")
	assert.ErrorContains(t, check(first, altered), "otherwise than it was sent")
}

func TestBadArgumentsAreNamed(t *testing.T) {
	for expected, args := range map[string][]string{
		"at least one --server": nil,
		"is not NAME=URL":       {"--server", "localhost:8080"},
		"has no process":        {"--server", "ours=http://localhost,first"},
		"unknown workload":      {"--server", "ours=http://localhost", "--only", "snyc"},
	} {
		assert.ErrorContains(t, run(t.Context(), args, io.Discard, io.Discard), expected, fmt.Sprint(args))
	}
}

func TestPercentilesUseTheNearestRank(t *testing.T) {
	assert.Equal(t, time.Duration(2), percentile([]time.Duration{4, 1, 3, 2}, 50))
	assert.Equal(t, time.Duration(4), percentile([]time.Duration{4, 1, 3, 2}, 99))
}
