package config

// Metrics says where the monitoring port listens.
type Metrics struct{}

var metricsSettings []Setting
