package config

// Events says how audit logs are kept.
type Events struct{}

var eventSettings []Setting
