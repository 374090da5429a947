package config

import (
	"errors"
	"net"
	"strings"
)

// Metrics says where the monitoring port listens.
type Metrics struct {
	// Listen is empty when there is none.
	Listen string
}

var metricsSettings = []Setting{
	{
		Key: "metrics_listen", Help: "private address at which Prometheus reads /metrics (default: no metrics)",
		apply: func(c *Config, v string) (err error) { c.Metrics.Listen, err = parseListen(v); return },
	},
}

func (m Metrics) conflicts(public string) []error {
	_, port, _ := net.SplitHostPort(m.Listen)
	if port != "" && port != "0" && strings.HasSuffix(public, ":"+port) {
		const message = "it needs another port than FIDOVAULT_LISTEN, because metrics must not be public"
		return []error{errors.New("FIDOVAULT_METRICS_LISTEN: " + message)}
	}
	return nil
}
