package main

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"
)

// comparison is one workload's results, a row for each server.
type comparison struct {
	workload workload
	results  []*result
}

type result struct {
	name        string
	throughputs []float64 // steps a second, in each round
	latencies   []time.Duration
	peakMemory  int64
	remark      string
}

// compare has the servers take turns, in an order that changes with each round, so that drift hits all alike.
func compare(ctx context.Context, work workload, servers []*server, rounds int, size scale) (comparison, error) {
	compared := comparison{workload: work}
	var turns []func() error
	enter := func(on *server, prepared *task) {
		into := &result{name: on.name}
		compared.results = append(compared.results, into)
		turns = append(turns, func() error {
			if err := into.addRound(ctx, on, prepared, work.clients, size.of(work.steps)); err != nil {
				return fmt.Errorf("%s: %w", on.name, err)
			}
			return nil
		})
	}
	for _, on := range servers {
		prepared, err := work.prepare(ctx, on, size)
		if err != nil {
			return compared, fmt.Errorf("%s: %w", on.name, err)
		}
		enter(on, prepared)
	}
	if work.bound != nil {
		enter(&server{name: work.boundName}, &task{step: work.bound})
	}
	if work.once {
		rounds = 1
	}
	for range rounds {
		for _, turn := range turns {
			if err := turn(); err != nil {
				return compared, err
			}
		}
		slices.Reverse(turns)
	}
	return compared, nil
}

func (r *result) addRound(ctx context.Context, on *server, prepared *task, clients, steps int) (err error) {
	runtime.GC() // now, rather than on the server's time
	round := func() error {
		stopWatching := on.watchMemory()
		latencies, elapsed, err := drive(ctx, prepared.step, clients, steps)
		r.peakMemory = max(r.peakMemory, stopWatching())
		r.latencies = append(r.latencies, latencies...)
		r.throughputs = append(r.throughputs, float64(len(latencies))/elapsed.Seconds())
		return err
	}
	if prepared.around == nil {
		return round()
	}
	r.remark, err = prepared.around(ctx, round)
	return err
}

// drive returns each step's latency, and the time that all took. A lone client's checks are left out of that time.
func drive(ctx context.Context, take step, clients, steps int) (latencies []time.Duration, elapsed time.Duration, err error) {
	latencies = make([]time.Duration, clients*steps)
	group, ctx := errgroup.WithContext(ctx)
	started := time.Now()
	for client := range clients {
		group.Go(func() (err error) {
			for i := 0; i < steps && err == nil; i++ {
				latencies[client*steps+i], err = take(ctx, client)
			}
			return err
		})
	}
	if err = group.Wait(); clients > 1 {
		return latencies, time.Since(started), err
	}
	for _, latency := range latencies {
		elapsed += latency
	}
	return latencies, elapsed, err
}

func (r *result) throughput() float64 { return percentile(r.throughputs, 50) }

// percentile uses the nearest rank.
func percentile[T time.Duration | float64](values []T, percent int) T {
	if len(values) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(values))[(len(values)*percent+99)/100-1]
}
