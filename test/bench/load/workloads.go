package main

import (
	"context"
	"time"
)

const (
	manyClients  = 16
	loginClients = 4
)

// workload is one thing to measure. In each round, each client takes the given number of steps.
type workload struct {
	name, title    string
	clients, steps int
	prepare        func(ctx context.Context, on *server, size scale) (*task, error)
	// bound is the work that no server can avoid, done here, to show how close they come.
	bound     step
	boundName string
	// once is for work whose memory is the point, which a second round would blur.
	once bool
}

// task is a workload that is set up on one server.
type task struct {
	step step
	// around wraps a round, and may say what else it saw.
	around func(ctx context.Context, round func() error) (remark string, err error)
}

// step makes one request and checks the reply. It returns the time that the server took, without the check.
type step func(ctx context.Context, client int) (time.Duration, error)

// scale divides sizes.
type scale int

func (s scale) of(size int) int { return max(1, size/int(s)) }

var workloads = []workload{
	{name: "sync-large", title: "Sync of 10,000 items after an edit", clients: 1, steps: 6, prepare: syncAfterEdit(10_000)},
	{name: "sync-small", title: "Sync of 300 items, 16 clients", clients: manyClients, steps: 30,
		prepare: syncUnchanged(300, manyClients)},
	{name: "import", title: "Import of 5,000 items", clients: 1, steps: 1, prepare: importInto(5000)},
	{name: "write", title: "Item writes, 16 clients", clients: manyClients, steps: 120, prepare: writeItems},
	{
		name: "login", title: "Password login", clients: loginClients, steps: 5, prepare: passwordLogins,
		bound: hashPassword, boundName: "PBKDF2 alone",
	},
	{name: "login-fido2", title: "Password and FIDO2 login", clients: loginClients, steps: 5, prepare: fido2Logins},
	{name: "flood", title: "Sync of 300 items in a flood of logins", clients: 1, steps: 100, prepare: syncInFlood, once: true},
	{name: "sync-huge", title: "Sync of 100,000 items after an edit", clients: 1, steps: 3,
		prepare: syncAfterEdit(100_000), once: true},
	{name: "sockets", title: "Live notice, with 10,000 sockets open", clients: 1, steps: 50, prepare: openSockets(10_000),
		once: true},
}

func workloadNames() (names []string) {
	for _, work := range workloads {
		names = append(names, work.name)
	}
	return names
}
