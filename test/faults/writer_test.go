package faults_test

import (
	"net/http"
	"sync"
	"sync/atomic"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"
)

const itemsPerBatch = 3

// writer keeps its own record of what the server has acknowledged.
type writer struct {
	*account
	// untouched is an item that only refused requests name.
	untouched    string
	acknowledged []string
}

func newWriter(a *account) *writer { return &writer{account: a, untouched: a.addItem()} }

// write stores a folder and some items, all under one new name.
func (w *writer) write(length int) reply {
	name := filler(0)
	answer := w.post(importPath, batch(name, itemsPerBatch, length))
	if answer.succeeded() {
		w.acknowledged = append(w.acknowledged, name)
	}
	return answer
}

// check requires every acknowledged write, and each of the others whole or not at all. It returns their number.
func (w *writer) check() (unacknowledged int) {
	w.t.Helper()
	stored, rows := w.sync(), map[string]int{}
	for _, entry := range append(stored.Ciphers, stored.Folders...) {
		require.Nil(w.t, entry.DeletedDate, "a refused change was applied")
		if entry.ID != w.untouched {
			rows[entry.Name]++
		}
	}
	for _, name := range w.acknowledged {
		require.NotZero(w.t, rows[name], "an acknowledged write is lost")
	}
	for _, count := range rows {
		require.Equal(w.t, itemsPerBatch+1, count, "a write is half applied")
	}
	return len(rows) - len(w.acknowledged)
}

// writeUntilFault has all writers work at once, and returns the answer at which each one stopped. Between writes
// they ask for a change that is refused halfway, so that shared commits hold work that must be undone.
func writeUntilFault(writers []*writer, length int, acknowledged func(total int64)) []reply {
	var (
		group sync.WaitGroup
		total atomic.Int64
	)
	last := make([]reply, len(writers))
	for i, w := range writers {
		group.Go(func() {
			for {
				if last[i] = w.write(length); !last[i].succeeded() {
					return
				}
				acknowledged(total.Add(1))
				if last[i] = w.put(itemsPath+"/delete",
					obj{"ids": []string{w.untouched, uuid.NewString()}}); last[i].status != http.StatusNotFound {
					return
				}
			}
		})
	}
	group.Wait()
	return last
}
