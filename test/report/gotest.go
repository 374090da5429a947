package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fidovault/fidovault/internal/base/testenv"
)

const (
	modulePrefix = "github.com/fidovault/fidovault/"
	slowestShown = 5
)

// event is a line of `go test -json`.
type event struct {
	Action, Package, Test, Output string
	Elapsed                       float64
}

// testID names a test, or with an empty name its package.
type testID struct{ suite, name string }

type skip struct {
	testID
	reason string
}

// goRun follows one `go test`. It prints a line for each package, and all the output of what fails.
type goRun struct {
	out io.Writer
	// quick is set in `make test`, the only run that may leave tests to `make test-full`.
	quick, verbose bool

	output                 map[testID][]string // of tests and packages that have not ended
	started                map[testID]bool
	seconds                map[string]float64
	failedSuites           map[string]bool
	skips                  []skip
	passed, failed, toFull int
}

func newGoRun(out io.Writer) *goRun {
	return &goRun{
		out: out, output: map[testID][]string{}, started: map[testID]bool{},
		seconds: map[string]float64{}, failedSuites: map[string]bool{},
	}
}

func (r *goRun) read(events io.Reader) error {
	lines := bufio.NewReader(events)
	for {
		line, err := lines.ReadBytes('\n')
		var e event
		if json.Unmarshal(line, &e) == nil {
			r.handle(e)
		} else {
			fmt.Fprintf(r.out, "%s", line)
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

func (r *goRun) handle(e event) {
	id := testID{strings.TrimPrefix(e.Package, modulePrefix), e.Test}
	switch e.Action {
	case "run":
		r.started[id] = true
	case "build-output":
		fmt.Fprint(r.out, e.Output)
	case "output":
		if r.verbose {
			fmt.Fprint(r.out, e.Output)
		}
		r.output[id] = append(r.output[id], e.Output)
	case "pass", "fail", "skip":
		if id.name == "" {
			r.endPackage(id, e)
		} else {
			r.endTest(id, e.Action)
		}
		delete(r.output, id)
	}
}

func (r *goRun) endTest(id testID, action string) {
	switch action {
	case "pass":
		r.passed++
	case "fail":
		r.fail(id)
	case "skip":
		if reason := skipReason(r.output[id]); r.quick && reason == testenv.LeftToFullRun {
			r.toFull++
		} else {
			r.skips = append(r.skips, skip{id, reason})
		}
	}
}

func (r *goRun) endPackage(id testID, e event) {
	switch e.Action {
	case "pass":
		r.seconds[id.suite] = e.Elapsed
		fmt.Fprintf(r.out, "ok    %s (%.1fs)\n", id.suite, e.Elapsed)
	case "fail":
		r.seconds[id.suite] = e.Elapsed
		// A panic or a timeout leaves tests without a result, and its message is in the output of one of them.
		byName := func(a, b testID) int { return cmp.Compare(a.name, b.name) }
		for _, test := range slices.SortedFunc(maps.Keys(r.output), byName) {
			if test.suite == id.suite && test != id {
				r.fail(test)
				delete(r.output, test)
			}
		}
		if r.failedSuites[id.suite] {
			r.printOutput(id)
		} else {
			r.fail(id)
		}
	}
}

func (r *goRun) fail(id testID) {
	r.failed++
	r.failedSuites[id.suite] = true
	if id.name != "" {
		fmt.Fprintf(r.out, "FAIL  %s %s\n", id.suite, id.name)
	}
	r.printOutput(id)
}

var (
	progressLine = regexp.MustCompile(`^\s*(=== (RUN|PAUSE|CONT|NAME) |--- SKIP: )`)
	logPrefix    = regexp.MustCompile(`(?m)^\s+\S+\.go:\d+: ?`)
)

func withoutProgress(output []string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(output), progressLine.MatchString), "")
}

func (r *goRun) printOutput(id testID) {
	if !r.verbose {
		fmt.Fprint(r.out, withoutProgress(r.output[id]))
	}
}

// skipReason returns the last message that a test logged.
func skipReason(output []string) string {
	messages := logPrefix.Split(withoutProgress(output), -1)
	return cmp.Or(strings.TrimSpace(messages[len(messages)-1]), "no reason was given")
}

// expect counts as skipped each of the tests that never started.
func (r *goRun) expect(tests []testID) {
	for _, id := range tests {
		if !r.started[id] {
			r.skips = append(r.skips, skip{id, "is in the source, but go test did not run it"})
		}
	}
}

func (r *goRun) printTotals() {
	slowestFirst := func(a, b string) int { return cmp.Compare(r.seconds[b], r.seconds[a]) }
	suites := slices.SortedFunc(maps.Keys(r.seconds), slowestFirst)
	if len(suites) > 1 {
		fmt.Fprintln(r.out, "\nSlowest packages:")
		for _, suite := range suites[:min(len(suites), slowestShown)] {
			fmt.Fprintf(r.out, "  %6.1fs  %s\n", r.seconds[suite], suite)
		}
	}
	if r.toFull > 0 {
		fmt.Fprintf(r.out, "%d tests need more than Go and belong to make test-full.\n", r.toFull)
	}
}

func (r *goRun) record() error {
	err := appendRecord(countsVariable, strconv.Itoa(r.passed), strconv.Itoa(r.failed))
	for _, s := range r.skips {
		err = errors.Join(err, appendRecord(skipsVariable, s.suite, s.name, s.reason))
	}
	return err
}
