// Command report runs the Go tests for make, and prints the summary that ends each run.
//
//	report go-test [-all] ARGUMENT...   runs `go test`; with -all, a test that did not run counts as skipped
//	report summary                      prints stage times, skipped tests and totals
//
// It imports nothing of the server, so it also works when the server does not compile.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"

	"github.com/fidovault/fidovault/internal/base/testenv"
)

const allowedSkipsFile = "test/allowed-skips.txt"

// errFailed is a failure that the output has already explained.
var errFailed = errors.New("the run failed")

func main() {
	err := errors.New("usage: report go-test [-all] ARGUMENT... | report summary")
	switch args := os.Args[1:]; {
	case len(args) > 0 && args[0] == "go-test":
		err = runGoTest(args[1:])
	case len(args) == 1 && args[0] == "summary":
		err = printSummary()
	}
	if err == nil {
		return
	}
	if !errors.Is(err, errFailed) {
		fmt.Fprintln(os.Stderr, "report:", err)
	}
	os.Exit(1)
}

func runGoTest(args []string) error {
	expectAll := len(args) > 0 && args[0] == "-all"
	if expectAll {
		args = args[1:]
	}
	run := newGoRun(os.Stdout)
	run.verbose, run.quick = slices.Contains(args, "-v"), os.Getenv(testenv.QuickVariable) != ""

	args = append([]string{"test", "-json"}, args...)
	command := exec.CommandContext(context.Background(), "go", args...) //nolint:gosec // the developer's own arguments
	command.Stderr = os.Stderr
	events, err := command.StdoutPipe()
	if err != nil {
		return err
	}
	if err := command.Start(); err != nil {
		return err
	}
	if err := run.read(events); err != nil {
		return err
	}
	testErr := command.Wait()
	if expectAll {
		declared, err := declaredTests(os.DirFS("."))
		if err != nil {
			return fmt.Errorf("list the tests: %w", err)
		}
		run.expect(declared)
	}
	run.printTotals()
	if err := run.record(); err != nil {
		return err
	}
	if testErr != nil {
		return errFailed
	}
	return nil
}

func printSummary() error {
	s, err := loadSummary(allowedSkipsFile)
	if err != nil {
		return err
	}
	if !s.print(os.Stdout) {
		return errFailed
	}
	return nil
}
