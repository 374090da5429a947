package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/testenv"
)

var sample = fstest.MapFS{
	"go.mod": {Data: []byte("module " + strings.TrimSuffix(modulePrefix, "/") + "\n\ngo 1.26\n")},
	"mixed/mixed_test.go": {Data: []byte(`package mixed
import ("fmt"; "testing")
func TestPasses(t *testing.T) { t.Log("noise") }
func TestFails(t *testing.T) { t.Error("first line\nsecond line") }
func TestSkips(t *testing.T) { t.Run("part", func(t *testing.T) { t.Log("noise"); t.Skip("needs\na moon") }) }
func TestIsFull(t *testing.T) { t.Skip("` + testenv.LeftToFullRun + `") }
func Testament() {}
func Example() {
	fmt.Println(1)
	// Output: 1
}
func Example_notRunnable() {}
`)},
	"mixed/hidden_test.go":     {Data: []byte("//go:build never\n\npackage mixed\nfunc FuzzHidden() {}\n")},
	"mixed/testdata/x_test.go": {Data: []byte("not Go")},
	"broken/broken_test.go":    {Data: []byte("package broken\nvar _ = missingName\n")},
	"exits/exits_test.go": {Data: []byte(`package exits
import ("os"; "testing")
func TestExits(t *testing.T) { println("last words"); os.Exit(3) }
`)},
}

func TestARealGoTestIsFollowed(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, sample))
	command := exec.CommandContext(t.Context(), "go", "test", "-json", "-vet=off", "./...")
	command.Dir = dir
	events, err := command.Output()
	require.Error(t, err)
	follow := func(quick bool) (*goRun, string) {
		var out strings.Builder
		run := newGoRun(&out)
		run.quick = quick
		require.NoError(t, run.read(strings.NewReader(string(events))))
		return run, out.String()
	}
	moon := skip{testID{"mixed", "TestSkips/part"}, "needs\n        a moon"}

	quick, output := follow(true)
	assert.Equal(t, []int{3, 3, 1}, []int{quick.passed, quick.failed, quick.toFull})
	assert.Equal(t, []skip{moon}, quick.skips)
	for _, text := range []string{"FAIL  mixed TestFails", "first line", "second line", "missingName", "last words"} {
		assert.Contains(t, output, text)
	}
	assert.NotContains(t, output, "noise")

	full, _ := follow(false)
	declared, err := declaredTests(sample)
	require.NoError(t, err)
	assert.Contains(t, declared, testID{"mixed", "Example"})
	full.expect(declared)
	useRecords(t, "go\t1\t1\n", "", "")
	require.NoError(t, full.record())
	skips, err := readRecords(skipsVariable, 3)
	require.NoError(t, err)
	assert.Equal(t, [][]string{
		{"mixed", "TestSkips/part", "needs a moon"},
		{"mixed", "TestIsFull", testenv.LeftToFullRun},
		{"mixed", "FuzzHidden", "is in the source, but go test did not run it"},
	}, skips)
}

func useRecords(t *testing.T, stages, skips, counts string) {
	for variable, content := range map[string]string{stagesVariable: stages, skipsVariable: skips, countsVariable: counts} {
		path := filepath.Join(t.TempDir(), variable)
		require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
		t.Setenv(variable, path)
	}
}

const (
	committedList = "../../" + allowedSkipsFile
	sqlServerSkip = "store\tTestStore/sqlserver\tneeds a real SQL Server: add its URL to FIDOVAULT_TEST_DATABASE_URLS\n"
	dockerSkip    = "compose\tall tests\tno engine starts\n"
)

func TestTheSummaryListsTimesSkipsAndTotals(t *testing.T) {
	t.Setenv("CI", "true")
	useRecords(t, "lint\t5\t2\ngo\t61\t0\n", dockerSkip+sqlServerSkip+sqlServerSkip, "10\t0\n5\t1\n")
	s, err := loadSummary(committedList)
	require.NoError(t, err)
	var out strings.Builder
	assert.False(t, s.print(&out))
	assert.Equal(t, `
Stages:
  lint                 5s  FAILED
  go                 1m1s  ok
  total              1m6s

Skipped (needs a real SQL Server: add its URL to FIDOVAULT_TEST_DATABASE_URLS):
  store: TestStore/sqlserver

Skipped, which CI does not allow (no engine starts):
  compose: all tests

FAILED: these stages failed: lint
FAILED: CI allows only the skips in test/allowed-skips.txt, and found 1 more
15 passed, 1 failed, 2 skipped
`, out.String())
}

func TestWhatFailsARun(t *testing.T) {
	for name, c := range map[string]struct {
		ci, status, skips string
		passes            bool
	}{
		"no skip in CI":          {"true", "0", "", true},
		"an allowed skip in CI":  {"true", "0", sqlServerSkip, true},
		"another skip in CI":     {"true", "0", dockerSkip, false},
		"a skip without reason":  {"true", "0", "suite\ttest\t\n", false},
		"another skip elsewhere": {"", "0", dockerSkip, true},
		"a failed stage":         {"", "1", "", false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Setenv("CI", c.ci)
			useRecords(t, "go\t1\t"+c.status+"\n", c.skips, "1\t0\n")
			s, err := loadSummary(committedList)
			require.NoError(t, err)
			assert.Equal(t, c.passes, s.print(new(strings.Builder)))
		})
	}
}

func TestAMalformedSkipIsNotIgnored(t *testing.T) {
	useRecords(t, "", "a line without tabs\n", "")
	_, err := loadSummary(committedList)
	assert.ErrorContains(t, err, "does not have 3 fields")
}
