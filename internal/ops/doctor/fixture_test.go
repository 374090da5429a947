package doctor_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"io"
	"log"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/ops/doctor"
	"github.com/fidovault/fidovault/internal/server/servertest"
)

// No test looks this name up: the doctor is told to connect to loopback.
const (
	host      = "vault.example.com"
	publicURL = "https://" + host
	day       = 24 * time.Hour
)

type env = map[string]string

// issue makes a certificate that is valid now for host, unless change says otherwise. A nil issuer self-signs.
func issue(t *testing.T, issuer *tls.Certificate, change func(*x509.Certificate)) *tls.Certificate {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	require.NoError(t, err)
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: rand.Text()}, NotBefore: time.Now().Add(-80 * day), NotAfter: time.Now().Add(80 * day),
		DNSNames: []string{host, "*." + host, "vault.example.org"}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
	}
	if change != nil {
		change(template)
	}
	if issuer == nil {
		issuer = &tls.Certificate{Leaf: template, PrivateKey: key}
	}
	der, err := x509.CreateCertificate(rand.Reader, template, issuer.Leaf, key.Public(), issuer.PrivateKey)
	require.NoError(t, err)
	leaf, err := x509.ParseCertificate(der)
	require.NoError(t, err)
	return &tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key, Leaf: leaf}
}

func asAuthority(c *x509.Certificate) {
	c.IsCA, c.BasicConstraintsValid, c.KeyUsage = true, true, x509.KeyUsageCertSign
}

// deployment is the real server behind a reverse proxy that is set up well until a test changes it.
type deployment struct {
	t           *testing.T
	server      *servertest.Server
	authority   *tls.Certificate
	certificate *tls.Certificate
	// url is what the doctor is given.
	url string
	// intercept answers the paths that it holds in the server's place.
	intercept map[string]http.Handler
	rewrite   func(*httputil.ProxyRequest)
	respond   func(http.Header)
	// from is the address from which the proxy calls the server.
	from net.IP
}

func deploy(t *testing.T, settings env) *deployment {
	all := env{"FIDOVAULT_URL": publicURL, "FIDOVAULT_TRUSTED_PROXIES": "127.0.0.1"}
	maps.Copy(all, settings)
	d := &deployment{
		t: t, server: servertest.Start(t, servertest.Options{Env: all}), url: all["FIDOVAULT_URL"],
		authority: issue(t, nil, asAuthority), intercept: map[string]http.Handler{},
		rewrite: func(*httputil.ProxyRequest) {}, respond: func(http.Header) {},
	}
	d.certificate = issue(t, d.authority, nil)
	return d
}

func (d *deployment) proxyTo(upstream string) http.Handler {
	target, err := url.Parse(upstream)
	require.NoError(d.t, err)
	return &httputil.ReverseProxy{
		Transport: &http.Transport{
			DialContext: (&net.Dialer{LocalAddr: &net.TCPAddr{IP: d.from}}).DialContext, DisableKeepAlives: true,
		},
		ErrorLog: log.New(io.Discard, "", 0),
		Rewrite: func(r *httputil.ProxyRequest) {
			r.SetURL(target)
			r.SetXForwarded()
			r.Out.Host = r.In.Host
			d.rewrite(r)
		},
		ModifyResponse: func(r *http.Response) error {
			d.respond(r.Header)
			return nil
		},
	}
}

func (d *deployment) check() doctor.Report {
	proxy := d.proxyTo(d.server.Address)
	return d.checkHandler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if handler := d.intercept[r.URL.Path]; handler != nil {
			handler.ServeHTTP(w, r)
		} else {
			proxy.ServeHTTP(w, r)
		}
	}))
}

func (d *deployment) checkHandler(handler http.Handler) doctor.Report {
	front := httptest.NewUnstartedServer(handler)
	front.TLS = &tls.Config{Certificates: []tls.Certificate{*d.certificate}}
	front.Config.ErrorLog = log.New(io.Discard, "", 0)
	front.StartTLS()
	defer front.Close()
	return d.checkAt(front.Listener.Addr().String())
}

func (d *deployment) checkAt(address string) doctor.Report {
	roots := x509.NewCertPool()
	roots.AddCert(d.authority.Leaf)
	return doctor.Run(d.t.Context(), doctor.Options{URL: parse(d.t, d.url), Connect: address, Roots: roots})
}

func (d *deployment) serverAddress() string { return parse(d.t, d.server.Address).Host }

// callFromElsewhere gives the proxy an address other than the doctor's.
func (d *deployment) callFromElsewhere() {
	if runtime.GOOS != "linux" {
		d.t.Skip("needs Linux, where 127.0.0.2 works without setup")
	}
	d.from = net.IPv4(127, 0, 0, 2)
}

func parse(t *testing.T, address string) *url.URL {
	parsed, err := config.ParseURL(address)
	require.NoError(t, err)
	return parsed
}

// closedAddress is a port that this test held a moment ago.
func closedAddress() string {
	server := httptest.NewServer(nil)
	server.Close()
	return server.Listener.Addr().String()
}

// expect requires exactly these faults, each as "status code", and returns their words.
func expect(t *testing.T, report doctor.Report, want ...string) (words string) {
	t.Helper()
	var got []string
	for _, finding := range report {
		if finding.Status == doctor.Failed || finding.Status == doctor.Warning {
			got = append(got, string(finding.Status)+" "+finding.Code)
			words += finding.Message + " " + finding.Fix + "\n"
			assert.NotEmpty(t, finding.Fix, finding.Code)
		}
	}
	require.Equal(t, want, got, words)
	return words
}

func passed(report doctor.Report) (checks []string) {
	for _, finding := range report {
		if finding.Status == doctor.OK {
			checks = append(checks, finding.Code)
		}
	}
	return checks
}
