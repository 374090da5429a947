package vaultwarden

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/blob"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const rowsBetweenReports = 2000

var errDryRunDone = errors.New("the dry run is over")

// checkConflicts names the accounts that exist on both sides. Two vaults under different keys cannot be merged.
func (p *plan) checkConflicts(ctx context.Context) error {
	var taken []string
	addresses := wire.Map(p.users.rows, func(user store.User) string { return user.Email })
	_, err := store.InBatches(addresses, func(emails []string) *gorm.DB {
		var found []string
		result := p.DB.Read(ctx).Model(&store.User{}).Where(`"Email" IN ?`, emails).Pluck("Email", &found)
		taken = append(taken, found...)
		return result
	})
	if err != nil || len(taken) == 0 {
		return err
	}
	slices.Sort(taken)
	return fmt.Errorf("these accounts exist here already: %s. Delete them here, or import into a new installation",
		strings.Join(taken, ", "))
}

// apply copies the files first, and then commits all rows at once. The File rows are written before the files, so
// that the cleanup job removes the copies if this process dies.
func (p *plan) apply(ctx context.Context) error {
	if p.unreadable != nil {
		return p.unreadable
	}
	rows := wire.Map(p.files, func(planned file) store.File { return planned.File })
	reserve := func(tx *gorm.DB) error { return store.Insert(tx, rows) }
	if p.opts.DryRun {
		err := p.DB.Write(ctx, func(tx *gorm.DB) error {
			return inOrder(tx, reserve, p.insert, func(*gorm.DB) error { return errDryRunDone })
		})
		if errors.Is(err, errDryRunDone) {
			return nil
		}
		return err
	}
	blobs, err := blob.Open(p.Config)
	if err != nil {
		return fmt.Errorf("open the file storage: %w", err)
	}
	if err := p.DB.Write(ctx, reserve); err != nil {
		return fmt.Errorf("record the files to copy: %w", err)
	}
	// The outcome of a failed commit may be unknown, so after this step only the cleanup job deletes files.
	if err := p.copyFiles(ctx, blobs); err != nil {
		for _, row := range rows {
			_ = blobs.Delete(context.WithoutCancel(ctx), row.ID.String())
		}
		return err
	}
	return p.DB.Write(ctx, p.insert)
}

func (p *plan) copyFiles(ctx context.Context, blobs blob.Store) error {
	for done, planned := range p.files {
		p.opts.Progress("Copying files", done, len(p.files))
		content, err := planned.open()
		if err == nil {
			err = errors.Join(blobs.Put(ctx, planned.ID.String(), content), content.Close(), ctx.Err())
		}
		if err != nil {
			return fmt.Errorf("copy %s from %s: %w", planned.name, planned.folder, err)
		}
	}
	return nil
}

func (p *plan) insert(tx *gorm.DB) error {
	steps := []func(*gorm.DB) error{
		p.markStored,
		inserter(p, "accounts", p.users.rows),
		inserter(p, "devices", p.devices),
		inserter(p, "domain rules", p.domainRules),
		inserter(p, "single sign-on links", p.ssoLinks),
		inserter(p, "security keys", p.keys),
		inserter(p, "emergency contacts", p.contacts),
		inserter(p, "organizations", p.organizations.rows),
		inserter(p, "members", p.members.rows),
		inserter(p, "collections", p.collections.rows),
		inserter(p, "groups", p.groups.rows),
		inserter(p, "members of groups", p.groupMembers),
		inserter(p, "grants to members", p.memberGrants),
		inserter(p, "grants to groups", p.groupGrants),
		inserter(p, "policies", p.policies),
		inserter(p, "events", p.events),
		inserter(p, "folders", p.folders.rows),
		inserter(p, "items", p.items.rows),
		inserter(p, "preferences for shared items", p.preferences),
		inserter(p, "contents of collections", p.inCollection),
		inserter(p, "attachments", p.attachments),
		inserter(p, "Sends", p.sends),
	}
	return inOrder(tx, append(steps, p.factors...)...)
}

// markStored protects the files from the cleanup job of a running server, which may have marked them as unused.
func (p *plan) markStored(tx *gorm.DB) error {
	fileIDs := wire.Map(p.files, func(planned file) uuid.UUID { return planned.ID })
	marked, err := store.InBatches(fileIDs, func(ids []uuid.UUID) *gorm.DB {
		return tx.Model(&store.File{}).Where(`"Id" IN ?`, ids).Updates(store.Columns{"Stored": true, "OrphanedDate": nil})
	})
	if err == nil && marked != len(p.files) {
		return errors.New("copying took so long that the running server deleted some files as unused: stop it, and import again")
	}
	return err
}

func inserter[Row any](p *plan, what string, rows []Row) func(*gorm.DB) error {
	return func(tx *gorm.DB) error {
		for done := 0; done < len(rows); done += rowsBetweenReports {
			p.opts.Progress("Storing "+what, done, len(rows))
			if err := store.Insert(tx, rows[done:min(len(rows), done+rowsBetweenReports)]); err != nil {
				return fmt.Errorf("store the %s: %w", what, err)
			}
		}
		return nil
	}
}

func inOrder(tx *gorm.DB, steps ...func(*gorm.DB) error) error {
	for _, step := range steps {
		if err := step(tx); err != nil {
			return err
		}
	}
	return nil
}
