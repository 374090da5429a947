// Package metrics keeps one process's figures for Prometheus. No label holds anything that a client chose.
package metrics

import (
	"database/sql"
	"net/http"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/fidovault/fidovault/internal/base/version"
)

// latencyBuckets range from a small read to an import.
var latencyBuckets = []float64{.001, .005, .025, .1, .25, .5, 1, 2.5, 10, 30}

// Metrics is a registry that starts with the figures of requests, the process and the Go runtime.
type Metrics struct {
	registry *prometheus.Registry
	add      promauto.Factory
	requests *prometheus.CounterVec
	latency  *prometheus.HistogramVec
}

// New returns a registry of its own.
func New() *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	add := promauto.With(registry)
	add.NewGauge(prometheus.GaugeOpts{
		Name: "fidovault_build_info", Help: "The running release.", ConstLabels: prometheus.Labels{"version": version.String()},
	}).Set(1)
	return &Metrics{
		registry: registry, add: add,
		requests: add.NewCounterVec(prometheus.CounterOpts{
			Name: "fidovault_http_requests_total", Help: "Requests answered.",
		}, []string{"method", "route", "status"}),
		latency: add.NewHistogramVec(prometheus.HistogramOpts{
			Name: "fidovault_http_request_duration_seconds", Help: "Time taken to answer.", Buckets: latencyBuckets,
		}, []string{"method", "route"}),
	}
}

// Observe counts a request. The route is a pattern from the route table, or "" if none matched.
func (m *Metrics) Observe(method, route string, status int, took time.Duration) {
	if route == "" {
		method, route = "other", "other" // a client can make up methods too
	}
	m.requests.WithLabelValues(method, route, strconv.Itoa(status)).Inc()
	m.latency.WithLabelValues(method, route).Observe(took.Seconds())
}

// Gauge adds a level that is read at each scrape.
func (m *Metrics) Gauge(name, help string, read func() int) {
	m.add.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return float64(read()) })
}

// Counter adds a total that is read at each scrape.
func (m *Metrics) Counter(name, help string, read func() int64) {
	m.add.NewCounterFunc(prometheus.CounterOpts{Name: name, Help: help}, func() float64 { return float64(read()) })
}

// Pool adds the figures of a pool of database connections.
func (m *Metrics) Pool(name string, pool *sql.DB) {
	m.registry.MustRegister(collectors.NewDBStatsCollector(pool, name))
}

// Handler answers /metrics and nothing else.
func (m *Metrics) Handler() http.Handler {
	mux := http.NewServeMux()
	// A compressor would take more memory than all the figures.
	options := promhttp.HandlerOpts{DisableCompression: true, MaxRequestsInFlight: 4}
	mux.Handle("GET /metrics", promhttp.HandlerFor(m.registry, options))
	return mux
}
