package config

// Organizations says who may found one.
type Organizations struct{}

var organizationSettings []Setting
