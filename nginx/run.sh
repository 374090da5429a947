#!/bin/sh
# Runs nginx, and reloads it when its configuration or certificate changes. Written by `fidovault setup`.
set -u
here=$(cd "$(dirname "$0")" && pwd)

snapshot() { cat "$here/nginx.conf" "$here"/local/*.conf "$here"/local/*.admin "$here/../tls/certificate.pem" 2>/dev/null; }

# exec replaces this shell with nginx, so $$ is nginx. It keeps its old configuration if the new one is broken.
reload_on_change() {
  while sleep 2 && kill -0 $$ 2>/dev/null; do
    current=$(snapshot)
    [ "$current" = "$loaded" ] || kill -HUP $$
    loaded=$current
  done
}

loaded=$(snapshot)
reload_on_change &
exec nginx -p "${TMPDIR:-/tmp}/" -c "$here/nginx.conf" -e stderr
