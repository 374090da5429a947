package icons

import (
	"net/http"
	"net/http/httptest"
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/config"
)

// This test opens no connection.
func TestOnlyPublicWebAddressesPassTheCheck(t *testing.T) {
	at := func(addr string, port uint16) error {
		return checkAddress(netip.AddrPortFrom(netip.MustParseAddr(addr), port))
	}
	for _, addr := range []string{
		"127.0.0.1", "0.0.0.0", "0.1.2.3", "10.1.2.3", "172.16.0.1", "192.168.1.1", "169.254.1.1", "100.64.0.1",
		"198.18.0.1", "224.0.0.1", "255.255.255.255", "::", "::1", "::ffff:10.0.0.1", "::10.0.0.1", "fe80::1%eth0",
		"fd00::1", "ff02::1", "64:ff9b::a00:1", "2002:a00:1::", "2001::1",
	} {
		require.ErrorIs(t, at(addr, 443), errNotPublic, addr)
	}
	for _, addr := range []string{"172.32.0.1", "::ffff:100.128.0.1", "2600::1"} {
		require.NoError(t, at(addr, 443), addr)
		require.ErrorIs(t, at(addr, 22), errNotWeb, addr)
	}
}

func TestTheCheckRunsOnConnectingAndAfterARedirect(t *testing.T) {
	inner := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {
		t.Error("the private server was reached")
	}))
	defer inner.Close()
	outer := httptest.NewServer(http.RedirectHandler(inner.URL, http.StatusFound))
	defer outer.Close()

	_, err := New(config.Icons{}, nil, nil).linkedIcons(t.Context(), inner.URL)
	require.ErrorIs(t, err, errNotPublic)

	outerIsPublic := guardedTransport(func(target netip.AddrPort) error {
		if target.String() == outer.Listener.Addr().String() {
			return nil
		}
		return checkAddress(target)
	})
	_, err = New(config.Icons{}, outerIsPublic, nil).linkedIcons(t.Context(), outer.URL)
	require.ErrorIs(t, err, errNotPublic)
	require.ErrorContains(t, err, inner.URL)
}

func TestTheCacheDropsWhatIsLeastUsedOrOld(t *testing.T) {
	icons, now := newCache(2*entryOverhead), time.Now()
	known := func(domain string, at time.Time) bool { _, found := icons.get(domain, at); return found }
	for _, domain := range []string{"a", "b", "c"} {
		icons.put(entry{domain: domain, expires: now.Add(time.Hour)})
		require.True(t, known("a", now))
	}
	require.False(t, known("b", now))
	require.True(t, known("c", now))
	require.False(t, known("c", now.Add(time.Hour)))
}
