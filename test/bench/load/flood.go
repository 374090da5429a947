package main

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"sync"
	"time"
)

const (
	floodRate   = 200 // logins a second, about ten times what two cores can hash
	floodLength = 5 * time.Second
	floodLead   = time.Second
)

// syncInFlood syncs while wrong passwords for a real account arrive at a fixed rate, whether answered or not.
func syncInFlood(ctx context.Context, on *server, size scale) (*task, error) {
	syncing, err := syncUnchanged(300, 1)(ctx, on, size)
	if err != nil {
		return nil, err
	}
	victim, err := newAccount(ctx, on)
	if err != nil {
		return nil, err
	}
	victim.passwordHash = "wrong"
	length, lead := floodLength/time.Duration(size), floodLead/time.Duration(size)
	return &task{
		step: func(ctx context.Context, client int) (time.Duration, error) {
			took, err := syncing.step(ctx, client)
			time.Sleep((length-lead)/100 - took) // spreads the syncs over the flood
			return took, err
		},
		around: func(ctx context.Context, round func() error) (string, error) {
			outcome := make(chan string)
			go func() { outcome <- flood(ctx, victim, length) }()
			time.Sleep(lead)
			err := round()
			return <-outcome, err
		},
	}, nil
}

func flood(ctx context.Context, victim *account, length time.Duration) string {
	var (
		logins         sync.WaitGroup
		mu             sync.Mutex
		answered, shed []time.Duration
		failed         int
	)
	started := time.Now()
	for due := time.Duration(0); due < length; due += time.Second / floodRate {
		time.Sleep(due - time.Since(started))
		logins.Go(func() {
			answer, err := victim.server.send(ctx, tokenRoute, "", victim.loginForm(), new(bytes.Buffer))
			mu.Lock()
			defer mu.Unlock()
			switch {
			case err == nil && answer.status == http.StatusBadRequest:
				answered = append(answered, answer.took)
			case err == nil && (answer.status == http.StatusTooManyRequests || answer.status == http.StatusServiceUnavailable):
				shed = append(shed, answer.took)
			default:
				failed++
			}
		})
	}
	logins.Wait()
	return fmt.Sprintf("%d logins answered (p50 %s), %d shed (p50 %s), %d failed",
		len(answered), milliseconds(percentile(answered, 50)), len(shed), milliseconds(percentile(shed, 50)), failed)
}
