package main

import (
	"errors"
	"fmt"
	"os"
	"strings"
)

// These variables name the files to which the stages of a run append lines of tab-separated fields.
// scripts/run-stages creates the files.
const (
	skipsVariable  = "FIDOVAULT_TEST_SKIPS"  // suite, test, reason
	countsVariable = "FIDOVAULT_TEST_COUNTS" // passed, failed
	stagesVariable = "FIDOVAULT_TEST_STAGES" // stage, seconds, exit status
)

// appendRecord does nothing if the variable is not set.
func appendRecord(variable string, fields ...string) error {
	path := os.Getenv(variable)
	if path == "" {
		return nil
	}
	var flattened []string
	for _, field := range fields {
		flattened = append(flattened, strings.Join(strings.Fields(field), " "))
	}
	file, err := os.OpenFile(path, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600) //nolint:gosec // the run's own file
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(file, strings.Join(flattened, "\t"))
	return errors.Join(err, file.Close())
}

// readRecords rejects a line with another number of fields, because ignoring it could hide a skip.
func readRecords(variable string, fields int) (records [][]string, err error) {
	content, err := os.ReadFile(os.Getenv(variable)) //nolint:gosec // the run's own file
	if err != nil {
		return nil, fmt.Errorf("read %s: %w", variable, err)
	}
	for line := range strings.Lines(string(content)) {
		record := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		if len(record) != fields {
			return nil, fmt.Errorf("a line of %s does not have %d fields: %q", variable, fields, line)
		}
		records = append(records, record)
	}
	return records, nil
}
