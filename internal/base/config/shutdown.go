package config

import "time"

// Shutdown says how a server stops.
type Shutdown struct {
	// Delay is how long it still accepts requests, so that a proxy can stop sending them first.
	Delay time.Duration
	// Grace is how long running requests may then take.
	Grace time.Duration
}

var shutdownSettings = []Setting{
	{
		Key: "shutdown_delay", Default: "0s", Help: "how long to keep serving after a stop signal, while /ready reports failure",
		apply: func(c *Config, v string) (err error) { c.Shutdown.Delay, err = parseDuration(v, 0, time.Hour); return },
	},
	{
		// The default is within the ten seconds that Docker waits before it kills a container.
		Key: "shutdown_grace", Default: "8s", Help: "how long running requests may take to finish after the shutdown delay",
		apply: func(c *Config, v string) (err error) {
			c.Shutdown.Grace, err = parseDuration(v, time.Second, time.Hour)
			return
		},
	},
}
