// Package nginx embeds the files from which `fidovault setup` configures nginx.
package nginx

import _ "embed"

// Template is nginx.conf as a text/template.
//
//go:embed nginx.conf.tmpl
var Template string

// RunScript starts nginx and reloads it when its files change.
//
//go:embed run.sh
var RunScript string
