package setup

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"strconv"
	"strings"

	"github.com/fidovault/fidovault/internal/base/config"
)

func (p *plan) chooseURL() error {
	err := p.asker.ask(question{
		flag: "--url", text: "Address of the vault, such as https://vault.example.com",
		given: p.answers.URL, fallback: p.env.get("FIDOVAULT_URL"),
		accept: func(answer string) (err error) { p.url, err = parseURL(answer); return },
	})
	if err != nil {
		return err
	}
	p.env.set("FIDOVAULT_URL", p.url.String())
	if _, err := netip.ParseAddr(p.url.Hostname()); err == nil {
		p.notes = append(p.notes, "Browsers allow security keys only on a host name, so none will work at this IP address.")
	}
	if p.earlierURL == nil || p.earlierURL.Hostname() == p.url.Hostname() {
		return nil
	}
	return p.confirm(p.answers.Force, "--force", fmt.Sprintf(
		"Security keys are bound to the host name: those added at %s will not work at %s.",
		p.earlierURL.Hostname(), p.url.Hostname()), "Change it anyway?")
}

func parseURL(answer string) (*url.URL, error) {
	if answer == "" {
		return nil, errors.New("the vault needs an address, such as https://vault.example.com")
	}
	if !strings.Contains(answer, "://") {
		answer = "https://" + answer
	}
	parsed, err := config.ParseURL(answer)
	if err == nil && parsed.Scheme != "https" {
		return nil, errors.New("the address must begin with https://, or browsers allow neither encryption nor security keys")
	}
	return parsed, err
}

func (p *plan) choosePorts() error {
	port := cmp.Or(p.url.Port(), "443")
	https := cmp.Or(p.env.get("HTTPS_PORT"), port)
	// If the published port was the same as the URL's, it changes with the URL. Any other port is kept, because the
	// operator forwards to it.
	colon := strings.LastIndex(https, ":")
	if p.earlierURL != nil && https[colon+1:] == cmp.Or(p.earlierURL.Port(), "443") {
		https = https[:colon+1] + port
	}
	https = cmp.Or(clean(p.answers.HTTPSPort), https)
	http := cmp.Or(clean(p.answers.HTTPPort), p.env.get("HTTP_PORT"), "80")
	if http == https {
		return fmt.Errorf("HTTP and HTTPS cannot both be published on %s: change --http-port", http)
	}
	p.env.set("HTTP_PORT", http)
	p.env.set("HTTPS_PORT", https)
	return errors.Join(checkPort("--http-port", http), checkPort("--https-port", https))
}

func checkPort(flag, value string) error {
	if port, err := strconv.ParseUint(value, 10, 16); err == nil && port > 0 {
		return nil
	}
	if address, err := netip.ParseAddrPort(value); err == nil && address.Port() > 0 {
		return nil
	}
	return fmt.Errorf("%s: %q is neither a port nor an address with a port, such as 127.0.0.1:8443", flag, value)
}
