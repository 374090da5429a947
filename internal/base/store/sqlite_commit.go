package store

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"gorm.io/gorm"
)

// maxGroupAge bounds how long finished work waits for others to join it.
const maxGroupAge = 10 * time.Millisecond

// groupCommitter lets writes that queue for SQLite's one writer share a commit, and so a flush to disk.
// Each still applies whole or not at all, and none returns before the commit.
type groupCommitter struct {
	waiting atomic.Int32
	lock    sync.Mutex
	open    *commitGroup
}

type commitGroup struct {
	tx      *gorm.DB
	started time.Time
	done    chan struct{}
	// err is why nothing of the group was stored.
	err error
}

func (g *groupCommitter) write(ctx context.Context, writer *gorm.DB, work func(tx *gorm.DB) error) error {
	group, err := g.runInGroup(ctx, writer, work)
	if group == nil {
		return err
	}
	<-group.done // even an error from work may depend on what the others wrote
	switch {
	case group.err == nil:
		return err
	case err == nil:
		return group.err
	}
	return fmt.Errorf("%w, after: %s", group.err, err.Error())
}

// runInGroup runs work in the open group, and commits the group if no other write is waiting.
// Work that panics is undone.
func (g *groupCommitter) runInGroup(
	ctx context.Context, writer *gorm.DB, work func(tx *gorm.DB) error,
) (group *commitGroup, err error) {
	g.waiting.Add(1)
	g.lock.Lock()
	defer g.lock.Unlock()
	g.waiting.Add(-1)

	first := g.open == nil
	if first {
		tx := writer.Begin() // not under ctx, as the transaction may outlive this request
		if tx.Error != nil {
			return nil, failed(beginStep, tx.Error)
		}
		g.open = &commitGroup{tx: tx, started: time.Now(), done: make(chan struct{})}
	}
	group = g.open
	succeeded := false
	defer func() {
		switch {
		case first && !succeeded:
			g.end(false)
			return
		case !first && !succeeded:
			group.exec("ROLLBACK TO work")
			fallthrough
		case !first:
			group.exec("RELEASE work")
		}
		if group.err != nil || g.waiting.Load() == 0 || time.Since(group.started) > maxGroupAge {
			g.end(group.err == nil)
		}
	}()

	if !first {
		if group.exec("SAVEPOINT work"); group.err != nil {
			return group, nil
		}
	}
	err = work(group.tx.WithContext(ctx))
	succeeded = err == nil
	return group, err
}

// exec fails the group if a savepoint is gone, which means that SQLite rolled everything back, as on a full disk.
func (c *commitGroup) exec(statement string) {
	if c.err != nil {
		return
	}
	if _, err := c.tx.Statement.ConnPool.ExecContext(context.Background(), statement); err != nil {
		c.err = fmt.Errorf("the transaction was lost: %w", err)
	}
}

func (g *groupCommitter) end(commit bool) {
	if commit {
		g.open.err = failed(commitStep, g.open.tx.Commit().Error)
	} else {
		g.open.tx.Rollback()
	}
	close(g.open.done)
	g.open = nil
}
