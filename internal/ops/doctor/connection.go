package doctor

import (
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
)

const maxReply = 1 << 20

func port(scheme, stated string) string {
	return cmp.Or(stated, map[string]string{"http": "80", "https": "443"}[scheme])
}

func (c *checker) address() string {
	return cmp.Or(c.Connect, net.JoinHostPort(c.URL.Hostname(), port(c.URL.Scheme, c.URL.Port())))
}

// dial always connects to the address that is being checked, whatever a reply says.
func (c *checker) dial(ctx context.Context, _, _ string) (net.Conn, error) {
	return (&net.Dialer{Timeout: timeout, Resolver: c.Resolver}).DialContext(ctx, "tcp", c.address())
}

// tlsConfig accepts any certificate, so that a bad one does not hide further faults.
func (c *checker) tlsConfig() *tls.Config {
	//nolint:gosec // checkCertificate verifies the certificate, and requests carry no secret
	return &tls.Config{ServerName: c.URL.Hostname(), InsecureSkipVerify: true}
}

func (c *checker) newClient() *http.Client {
	return &http.Client{
		Transport:     &http.Transport{DialContext: c.dial, TLSClientConfig: c.tlsConfig()},
		Timeout:       timeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
}

// checkConnection reports whether requests can be made.
func (c *checker) checkConnection(ctx context.Context) bool {
	conn, err := c.dial(ctx, "", "")
	if _, unknown := errors.AsType[*net.DNSError](err); unknown {
		c.fail("connection.dns", fmt.Sprintf("The name cannot be resolved: %v.", err),
			"Check its spelling, and give it an A or AAAA record that points at the server.")
		return false
	} else if err != nil {
		c.fail("connection.refused", fmt.Sprintf("Nothing answers at %s: %v.", c.address(), err),
			"Start the server or its proxy, and check the URL's port, FIDOVAULT_LISTEN and the firewall.")
		return false
	}
	defer conn.Close()
	if local, ok := conn.LocalAddr().(*net.TCPAddr); ok {
		c.own = local.AddrPort().Addr().Unmap().WithZone("")
	}
	if c.URL.Scheme == "http" {
		return true
	}

	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	secured := tls.Client(conn, c.tlsConfig())
	err = secured.HandshakeContext(ctx)
	if _, plain := errors.AsType[tls.RecordHeaderError](err); plain {
		c.fail("connection.not-tls", c.address()+" does not speak HTTPS.",
			"Use the proxy's HTTPS port, or give the server FIDOVAULT_TLS_CERT and FIDOVAULT_TLS_KEY.")
	} else if err != nil {
		c.fail("connection.handshake", fmt.Sprintf("The TLS handshake failed: %v.", err),
			"Give the proxy a certificate for "+c.URL.Hostname()+", and let it speak TLS 1.2 or later.")
	} else {
		c.checkCertificate(secured.ConnectionState().PeerCertificates)
	}
	return err == nil
}

// reply has status 0 if the request failed.
type reply struct {
	status int
	header http.Header
	body   []byte
	err    error
}

func (c *checker) get(ctx context.Context, address string, header http.Header) reply {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return reply{err: err}
	}
	if header != nil {
		request.Header = header
	}
	response, err := c.client.Do(request)
	if err != nil {
		return reply{err: err}
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, maxReply))
	if err != nil {
		return reply{err: err}
	}
	return reply{status: response.StatusCode, header: response.Header, body: body}
}

func (r reply) decode(target any) bool {
	return r.status == http.StatusOK && json.Unmarshal(r.body, target) == nil
}

// String completes a sentence such as "/alive gives".
func (r reply) String() string {
	switch {
	case r.err != nil:
		return "no answer: " + r.err.Error()
	case r.status/100 == 3:
		return fmt.Sprintf("a redirect to %.200q", r.header.Get("Location"))
	case r.status == http.StatusOK:
		return fmt.Sprintf("another answer, which begins %.40q", strings.TrimSpace(string(r.body)))
	}
	return fmt.Sprintf("status %d", r.status)
}
