package localcert

import "strings"

// TrustAdvice tells a person how to make clients trust the authority in the file at path.
func TrustAdvice(path string) string {
	return strings.ReplaceAll(`Its certificate was made on this machine. To make a client trust it:

  Bitwarden CLI     export NODE_EXTRA_CA_CERTS="{}"
  Debian, Ubuntu    sudo cp "{}" /usr/local/share/ca-certificates/fidovault.crt && sudo update-ca-certificates
  Chrome on Linux   certutil -d sql:$HOME/.pki/nssdb -A -t C,, -n fidovault -i "{}"
  macOS             security add-trusted-cert -k ~/Library/Keychains/login.keychain-db "{}"
  Windows           certutil -user -addstore Root "{}"
  Firefox, phones   import that file as a certificate authority

Browsers refuse security keys on a site whose certificate they do not trust.

`, "{}", path)
}
