package metrics

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"
)

const outboxTimeout = 2 * time.Second

var (
	outboxSize = prometheus.NewDesc("fidovault_outbox_mails", "Mails that wait to be sent.", nil, nil)
	outboxAge  = prometheus.NewDesc("fidovault_outbox_oldest_seconds", "How long the oldest mail has waited.", nil, nil)
)

// Backlog returns how many mails wait, and for how long the oldest has.
type Backlog func(ctx context.Context) (mails int64, oldest time.Duration, err error)

// Outbox adds the figures of the mail outbox.
func (m *Metrics) Outbox(read Backlog) { m.registry.MustRegister(read) }

// Describe implements prometheus.Collector.
func (Backlog) Describe(out chan<- *prometheus.Desc) {
	out <- outboxSize
	out <- outboxAge
}

// Collect implements prometheus.Collector. While the database is away it reports nothing, and the scrape goes on.
func (read Backlog) Collect(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), outboxTimeout)
	defer cancel()
	if mails, oldest, err := read(ctx); err == nil {
		out <- prometheus.MustNewConstMetric(outboxSize, prometheus.GaugeValue, float64(mails))
		out <- prometheus.MustNewConstMetric(outboxAge, prometheus.GaugeValue, oldest.Seconds())
	}
}
