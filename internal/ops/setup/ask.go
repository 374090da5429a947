package setup

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"
)

var errNoAnswer = errors.New("a question got no answer; nothing was changed")

// Asker puts questions to a person. A nil Asker takes the fallback for each.
type Asker struct {
	interrupted <-chan struct{}
	in          io.Reader
	lines       *bufio.Reader
	out         io.Writer
}

// NewAsker returns an Asker that gives up when ctx ends.
func NewAsker(ctx context.Context, in io.Reader, out io.Writer) *Asker {
	return &Asker{interrupted: ctx.Done(), in: in, lines: bufio.NewReader(in), out: out}
}

type question struct {
	flag, text      string
	given, fallback string
	accept          func(answer string) error
}

// ask passes the given answer to accept. Without one, it asks until an answer is accepted.
func (a *Asker) ask(q question) error {
	if a == nil || clean(q.given) != "" {
		if err := q.accept(cmp.Or(clean(q.given), q.fallback)); err != nil {
			return fmt.Errorf("%s: %w", q.flag, err)
		}
		return nil
	}
	if q.fallback != "" {
		q.text += " [" + q.fallback + "]"
	}
	for {
		answer, err := a.read(q.text, a.readLine)
		if err != nil {
			return err
		}
		if err = q.accept(cmp.Or(clean(answer), q.fallback)); err == nil {
			return nil
		}
		_, _ = fmt.Fprintf(a.out, "  Sorry, %v\n", err)
	}
}

func (a *Asker) agrees(text string) (bool, error) {
	answer, err := a.read(text+" (yes or no) [no]", a.readLine)
	return slices.Contains([]string{"y", "yes"}, strings.ToLower(clean(answer))), err
}

// password reads a line that a terminal does not show.
func (a *Asker) password(text string) (string, error) {
	file, isFile := a.in.(*os.File)
	if !isFile {
		return a.read(text, a.readLine)
	}
	terminal := int(file.Fd())
	state, err := term.GetState(terminal)
	if err != nil {
		return "", err
	}
	defer func() {
		_ = term.Restore(terminal, state) // an interrupt would leave the echo off
		_, _ = fmt.Fprintln(a.out)
	}()
	return a.read(text, func() (string, error) {
		password, err := term.ReadPassword(terminal)
		return string(password), err
	})
}

func (a *Asker) readLine() (string, error) { return a.lines.ReadString('\n') }

func (a *Asker) read(prompt string, readAnswer func() (string, error)) (string, error) {
	_, _ = fmt.Fprintf(a.out, "%s: ", prompt)
	answers := make(chan string, 1)
	go func() {
		defer close(answers)
		if answer, err := readAnswer(); err == nil {
			answers <- answer
		}
	}()
	select {
	case answer, ok := <-answers:
		if ok {
			return answer, nil
		}
	case <-a.interrupted:
	}
	return "", errNoAnswer
}

var synonyms = map[string]string{"postgresql": postgres, "mssql": sqlServer, "sqlite3": sqlite}

// choice matches an answer however it is spelled: "SQL Server", "Let's Encrypt", "self signed".
func choice(answer string, choices ...string) (string, error) {
	bare := strings.NewReplacer(" ", "", "-", "", "_", "", "'", "", "’", "").Replace
	spelled := bare(strings.ToLower(answer))
	for _, candidate := range choices {
		if bare(candidate) == spelled || synonyms[spelled] == candidate {
			return candidate, nil
		}
	}
	return "", fmt.Errorf("%q is not one of %s", answer, strings.Join(choices, ", "))
}

// clean drops the spaces and quotes that come with pasted text.
func clean(answer string) string {
	answer = strings.TrimSpace(answer)
	if len(answer) >= 2 && strings.ContainsRune(`"'`, rune(answer[0])) && answer[len(answer)-1] == answer[0] {
		return answer[1 : len(answer)-1]
	}
	return answer
}
