package server

import (
	"context"
	"crypto/tls"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"
)

const jobInterval = time.Minute

// Serve answers requests until ctx ends, and for the shutdown delay after that. It then lets running requests finish,
// sends queued mail and closes the server. With a nil certificate it speaks plain HTTP.
func (s *Server) Serve(ctx context.Context, listener net.Listener, certificate *tls.Certificate) error {
	httpServer := s.newHTTPServer(http.HandlerFunc(s.answer))
	stopped := make(chan error, 1)
	go func() {
		if certificate == nil {
			stopped <- httpServer.Serve(listener)
			return
		}
		httpServer.TLSConfig = &tls.Config{Certificates: []tls.Certificate{*certificate}, MinVersion: tls.VersionTLS12}
		stopped <- httpServer.ServeTLS(listener, "", "")
	}()

	workCtx, stopWorkers := context.WithCancel(context.WithoutCancel(ctx))
	var workers sync.WaitGroup
	for _, work := range append(s.workers, s.repeatJobs) {
		workers.Go(func() { work(workCtx) })
	}

	var err error
	select {
	case err = <-stopped:
	case <-ctx.Done():
		s.readiness.draining.Store(true)
		s.log.Info("stopping")
		time.Sleep(s.config.Shutdown.Delay)
	}
	stopWorkers()
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), s.config.Shutdown.Grace)
	defer cancel()
	if httpServer.Shutdown(grace) != nil {
		s.log.Warn("some requests did not finish in time and were cut off")
		err = errors.Join(err, httpServer.Close())
	}
	workers.Wait()
	return errors.Join(err, s.Close(grace))
}

func (s *Server) newHTTPServer(handler http.Handler) *http.Server {
	return &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    64 << 10,
		ErrorLog:          slog.NewLogLogger(s.log.Handler(), slog.LevelDebug),
	}
}

// answer ends each connection with its reply while draining. Closed when idle, one could lose a request on its way.
func (s *Server) answer(w http.ResponseWriter, request *http.Request) {
	if s.readiness.draining.Load() {
		w.Header().Set("Connection", "close")
	}
	s.ServeHTTP(w, request)
}

func (s *Server) repeatJobs(ctx context.Context) {
	ticker := time.NewTicker(jobInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			if err := s.RunJobs(ctx); err != nil && ctx.Err() == nil {
				s.log.Error("housekeeping failed", "error", err)
			}
		}
	}
}

// RunJobs deletes what has expired. Serve calls it every minute.
func (s *Server) RunJobs(ctx context.Context) (err error) {
	for _, job := range s.jobs {
		err = errors.Join(err, job(ctx))
	}
	return err
}
