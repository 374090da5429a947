// Package configs embeds the settings file that `fidovault setup` starts from.
package configs

import _ "embed"

// ComposeEnv is a new installation's .env, before setup fills it in.
//
//go:embed compose.env
var ComposeEnv string
