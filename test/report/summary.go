package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"
)

type stage struct {
	name   string
	took   time.Duration
	failed bool
}

// summary is what all the stages of a run have recorded.
type summary struct {
	stages []stage
	// skips lists the skipped tests by reason. A test that two stages skip is listed once.
	skips          map[string][]string
	passed, failed int
	// In CI, a skip fails the run unless its reason is allowed.
	ci      bool
	allowed []string
}

func loadSummary(allowedFile string) (*summary, error) {
	stages, stagesErr := readRecords(stagesVariable, 3)
	skips, skipsErr := readRecords(skipsVariable, 3)
	counts, countsErr := readRecords(countsVariable, 2)
	allowed, allowedErr := os.ReadFile(allowedFile) //nolint:gosec // a file of the repository
	err := errors.Join(stagesErr, skipsErr, countsErr, allowedErr)
	number := func(text string) int {
		value, parseErr := strconv.Atoi(text)
		err = errors.Join(err, parseErr)
		return value
	}

	s := &summary{skips: map[string][]string{}, ci: os.Getenv("CI") == "true"}
	for _, record := range stages {
		s.stages = append(s.stages, stage{record[0], time.Duration(number(record[1])) * time.Second, record[2] != "0"})
	}
	for _, record := range skips {
		test, reason := record[0]+": "+record[1], record[2]
		if !slices.Contains(s.skips[reason], test) {
			s.skips[reason] = append(s.skips[reason], test)
		}
	}
	for _, record := range counts {
		s.passed += number(record[0])
		s.failed += number(record[1])
	}
	for line := range strings.Lines(string(allowed)) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "#") {
			s.allowed = append(s.allowed, line)
		}
	}
	return s, err
}

// print writes the summary and reports whether the run has passed.
func (s *summary) print(out io.Writer) bool {
	failedStages := s.printStages(out)
	skipped, forbidden := s.printSkips(out)
	fmt.Fprintln(out)
	if len(failedStages) > 0 {
		fmt.Fprintf(out, "FAILED: these stages failed: %s\n", strings.Join(failedStages, ", "))
	}
	if forbidden > 0 {
		fmt.Fprintf(out, "FAILED: CI allows only the skips in %s, and found %d more\n", allowedSkipsFile, forbidden)
	}
	fmt.Fprintf(out, "%d passed, %d failed, %d skipped\n", s.passed, s.failed, skipped)
	return len(failedStages) == 0 && forbidden == 0 && s.failed == 0
}

func (s *summary) printStages(out io.Writer) (failed []string) {
	fmt.Fprintln(out, "\nStages:")
	var total time.Duration
	for _, stage := range s.stages {
		result := "ok"
		if stage.failed {
			result, failed = "FAILED", append(failed, stage.name)
		}
		fmt.Fprintf(out, "  %-14s %8s  %s\n", stage.name, stage.took, result)
		total += stage.took
	}
	fmt.Fprintf(out, "  %-14s %8s\n", "total", total)
	return failed
}

func (s *summary) printSkips(out io.Writer) (skipped, forbidden int) {
	if len(s.skips) == 0 {
		fmt.Fprintln(out, "\nNo test was skipped.")
	}
	for _, reason := range slices.Sorted(maps.Keys(s.skips)) {
		tests, heading := s.skips[reason], "Skipped"
		skipped += len(tests)
		if s.ci && !slices.Contains(s.allowed, reason) {
			forbidden += len(tests)
			heading = "Skipped, which CI does not allow"
		}
		fmt.Fprintf(out, "\n%s (%s):\n", heading, reason)
		for _, test := range slices.Sorted(slices.Values(tests)) {
			fmt.Fprintln(out, "  "+test)
		}
	}
	return skipped, forbidden
}
