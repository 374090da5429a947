// Package faults_test kills the server, takes away its disk, database and Redis, and tries its limits and parsers.
package faults_test

import (
	"context"
	"database/sql/driver"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"testing"

	"modernc.org/sqlite"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/server"
	"github.com/fidovault/fidovault/internal/server/servertest"
)

const (
	// serveVariable makes the test binary a server, which spares building another binary.
	serveVariable = "FIDOVAULT_TEST_SERVE"
	// stallVariable makes the SQL function stall() block. A trigger can so hold a transaction at any row.
	stallVariable = "FIDOVAULT_TEST_STALL"
	stalled       = "stalled"
)

func TestMain(m *testing.M) {
	if os.Getenv(serveVariable) == "" {
		os.Exit(m.Run())
	}
	if err := serve(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// serve is `fidovault serve` with a cheap password hash. It prints its address, and stops when its input closes,
// so it never outlives the test.
func serve() error {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		stop()
	}()
	sqlite.MustRegisterScalarFunction("stall", 0, func(*sqlite.FunctionContext, []driver.Value) (driver.Value, error) {
		if os.Getenv(stallVariable) != "" {
			fmt.Println(stalled)
			<-ctx.Done()
		}
		return nil, nil
	})

	cfg, err := config.Load(nil, os.Environ())
	if err != nil {
		return err
	}
	log := slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelError}))
	running, err := server.New(ctx, cfg, log, core.Options{PasswordRounds: 10, Transport: servertest.LoopbackOnly{}})
	if err != nil {
		return err
	}
	describeRequests(running.Router)
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	fmt.Println(listener.Addr())
	return running.Serve(ctx, listener, nil)
}
