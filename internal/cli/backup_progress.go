package cli

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"golang.org/x/term"

	"github.com/fidovault/fidovault/internal/ops/backup"
)

const eraseLine = "\r\x1b[K"

// progressDisplay redraws one line on a terminal. Elsewhere it adds a line now and then, to suit a log.
type progressDisplay struct {
	out      io.Writer
	terminal bool
	interval time.Duration
	last     time.Time
}

func newProgressDisplay(out io.Writer) *progressDisplay {
	if isTerminal(out) {
		return &progressDisplay{out: out, terminal: true, interval: 100 * time.Millisecond}
	}
	return &progressDisplay{out: out, interval: 5 * time.Second, last: time.Now()}
}

func (d *progressDisplay) due() bool { return time.Since(d.last) >= d.interval }

func (d *progressDisplay) show(progress backup.Progress) {
	if !d.due() {
		return
	}
	total := max(progress.Header.Rows(""), progress.Rows, 1)
	d.draw(fmt.Sprintf("%s: %s of %s rows (%d%%)%s", progress.Stage,
		humanize.Comma(progress.Rows), humanize.Comma(total), 100*progress.Rows/total, describeFiles(progress)))
}

func (d *progressDisplay) draw(line string) {
	d.last = time.Now()
	if d.terminal {
		_, _ = fmt.Fprint(d.out, eraseLine, line)
	} else {
		_, _ = fmt.Fprintln(d.out, line)
	}
}

func (d *progressDisplay) clear() {
	if d.terminal {
		_, _ = fmt.Fprint(d.out, eraseLine)
	}
}

func describeContents(result backup.Progress) string {
	return countOf(result.Header.Rows("User"), "account") + ", " + countOf(result.Header.Rows("Cipher"), "item") + ", " +
		countOf(result.Header.Rows("Fido2Key"), "security key") + describeFiles(result)
}

func describeFiles(progress backup.Progress) string {
	if progress.Files == 0 {
		return ""
	}
	return fmt.Sprintf(", %s (%s)", countOf(progress.Files, "file"), humanize.Bytes(uint64(max(progress.FileBytes, 0))))
}

func describeOrigin(header *backup.Header) string {
	created := header.Created.Format("2006-01-02 15:04 MST")
	return fmt.Sprintf("taken %s from %s by fidovault %s", created, header.Database, header.Release)
}

func countOf(n int64, noun string) string {
	return humanize.Comma(n) + " " + english.PluralWord(int(min(n, 2)), noun, "")
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
