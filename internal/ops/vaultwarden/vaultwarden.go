// Package vaultwarden moves a Vaultwarden installation into this one.
//
// Both servers store what clients encrypted, and hash passwords the same way, so nothing is decrypted and nobody
// needs a new password. The source is read whole, turned into a plan of our rows, and stored in one transaction.
package vaultwarden

import (
	"context"
	"errors"
	"fmt"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/core"
)

// Options says what to move.
type Options struct {
	// DataDir is Vaultwarden's data folder.
	DataDir string
	// DatabaseURL names its PostgreSQL database. Without it, db.sqlite3 in DataDir is read.
	DatabaseURL string
	// AttachmentsDir and SendsDir are for folders that were moved out of DataDir.
	AttachmentsDir, SendsDir string
	// DryRun does all but copy the files and commit.
	DryRun bool
	// Progress is told how far each stage has come.
	Progress func(stage string, done, total int)
}

// Report says what was imported, or would be.
type Report struct {
	Imported []Count
	// Skipped names each thing that was not imported, and why.
	Skipped []string
	// Notes is what the operator should know or do.
	Notes []string
}

// Count is how many there are of one kind, which is named in the singular.
type Count struct {
	Kind   string
	Number int
}

// Import adds all that it can import to the installation behind base, or nothing.
func Import(ctx context.Context, base *core.Core, providers Providers, opts Options) (_ *Report, err error) {
	if opts.Progress == nil {
		opts.Progress = func(string, int, int) {}
	}
	from, err := readSource(ctx, opts)
	if err != nil {
		return nil, err
	}
	p := newPlan(base, providers, from, opts)
	if err := errors.Join(p.checkDomain(), p.checkConflicts(ctx)); err != nil {
		return nil, err
	}
	if err := p.apply(ctx); err != nil {
		return nil, fmt.Errorf("%w\nNothing was imported", err)
	}
	return p.report(), nil
}

// checkDomain keeps security keys from being imported to where they cannot work.
func (p *plan) checkDomain() error {
	if len(p.keys) == 0 {
		return nil
	}
	ours := p.Config.FIDO2.RPID
	if p.from.settings.Domain == "" {
		if p.Config.URLGuessed && ours == "localhost" {
			p.note("FIDOVAULT_URL is not set. Security keys work only on the domain in Vaultwarden's DOMAIN, " +
				"so use that domain for this server.")
		} else {
			p.note("Security keys work only if Vaultwarden's DOMAIN was on %s too.", ours)
		}
		return nil
	}
	theirs, err := config.ParseURL(p.from.settings.Domain)
	if err != nil || theirs.Hostname() != ours {
		return fmt.Errorf("the security keys were made for %s and cannot work on %s: "+
			"set FIDOVAULT_URL to Vaultwarden's address. If its config.json is out of date, correct \"domain\" there",
			p.from.settings.Domain, ours)
	}
	return nil
}
