package config

import "time"

// Shutdown says how a server stops.
type Shutdown struct {
	// Delay is how long it still takes requests, so that a proxy can turn away from it first.
	Delay time.Duration
	// Grace is how long running requests may then take.
	Grace time.Duration
}

var shutdownSettings = []Setting{
	{
		Key: "shutdown_delay", Default: "0s", Help: "how long to go on serving after a stop signal, while /ready says no",
		apply: func(c *Config, v string) (err error) { c.Shutdown.Delay, err = parseDuration(v, 0, time.Hour); return },
	},
	{
		// The default is within the ten seconds that Docker waits before it kills a container.
		Key: "shutdown_grace", Default: "8s", Help: "how long running requests may then take to finish",
		apply: func(c *Config, v string) (err error) {
			c.Shutdown.Grace, err = parseDuration(v, time.Second, time.Hour)
			return
		},
	},
}
