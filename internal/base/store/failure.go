package store

import (
	"cmp"
	"errors"
	"regexp"
	"strings"

	"gorm.io/gorm"
)

const (
	beginStep  = "begin a transaction"
	commitStep = "commit the transaction"
)

// stepError says what the database was asked to do when it failed, as in "update Cipher: disk I/O error".
type stepError struct {
	step  string
	cause error
}

func (e *stepError) Error() string { return e.step + ": " + e.cause.Error() }

func (e *stepError) Unwrap() error { return e.cause }

// failed names the step in err. It returns nil if err is nil.
func failed(step string, err error) error {
	if err == nil {
		return nil
	}
	return &stepError{step: step, cause: err}
}

// nameFailedStatements makes the error of every statement begin with its verb and table, so callers need not add them.
func nameFailedStatements(db *gorm.DB) error {
	const name = "name the failed statement"
	callbacks := db.Callback()
	// A callback that is registered without a position runs after those that exist.
	return errors.Join(
		callbacks.Create().Register(name, nameFailure),
		callbacks.Query().Register(name, nameFailure),
		callbacks.Update().Register(name, nameFailure),
		callbacks.Delete().Register(name, nameFailure),
		callbacks.Row().Register(name, nameFailure),
		callbacks.Raw().Register(name, nameFailure),
	)
}

func nameFailure(tx *gorm.DB) {
	// gorm builds a subquery in a dry run. Its error is named with the statement that contains it.
	if tx.Error == nil || tx.DryRun {
		return
	}
	if _, named := errors.AsType[*stepError](tx.Error); !named {
		tx.Error = failed(describeStatement(tx.Statement), tx.Error)
	}
}

var (
	verbPattern  = regexp.MustCompile(`[A-Za-z]+`)
	tablePattern = regexp.MustCompile("(?i)\\b(?:FROM|INTO|UPDATE)\\s+[\"`]?(\\w+)")
)

// describeStatement returns a verb and a table. It never reads the statement's values, which may be secret.
func describeStatement(statement *gorm.Statement) string {
	text, table := statement.SQL.String(), statement.Table
	if text == "" {
		return "prepare " + cmp.Or(table, "a statement")
	}
	// For raw SQL, gorm knows no table, or guesses one from the type that receives the rows.
	if table == "" || !strings.Contains(text, table) {
		table = ""
		if match := tablePattern.FindStringSubmatch(text); match != nil {
			table = match[1]
		}
	}
	verb := strings.ToLower(verbPattern.FindString(text))
	return strings.TrimSpace(verb + " " + table)
}
