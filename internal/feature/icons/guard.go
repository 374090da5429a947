package icons

import (
	"errors"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"syscall"
)

var (
	errNotPublic = errors.New("the address is not public")
	errNotWeb    = errors.New("the port is neither 80 nor 443")

	// globalIPv6 leaves out, among others, local addresses and NAT64, which can stand for a private IPv4 address.
	globalIPv6 = netip.MustParsePrefix("2000::/3")

	// reserved lists the ranges that are not public, although netip reports them as global and not private.
	reserved = []netip.Prefix{
		netip.MustParsePrefix("0.0.0.0/8"),        // this network
		netip.MustParsePrefix("100.64.0.0/10"),    // carrier-grade NAT and overlay networks
		netip.MustParsePrefix("168.63.129.16/32"), // Azure's host services
		netip.MustParsePrefix("192.0.0.0/24"),     // protocol assignments
		netip.MustParsePrefix("192.0.2.0/24"),     // documentation
		netip.MustParsePrefix("192.88.99.0/24"),   // 6to4 relays
		netip.MustParsePrefix("198.18.0.0/15"),    // benchmarks
		netip.MustParsePrefix("198.51.100.0/24"),  // documentation
		netip.MustParsePrefix("203.0.113.0/24"),   // documentation
		netip.MustParsePrefix("240.0.0.0/4"),      // future use
		netip.MustParsePrefix("2001::/23"),        // protocol assignments, Teredo among them
		netip.MustParsePrefix("2001:db8::/32"),    // documentation
		netip.MustParsePrefix("2002::/16"),        // 6to4
		netip.MustParsePrefix("3fff::/20"),        // documentation
	}
)

func checkAddress(target netip.AddrPort) error {
	addr := target.Addr().Unmap()
	switch {
	case !addr.IsGlobalUnicast(), addr.IsPrivate(), addr.Is6() && !globalIPv6.Contains(addr),
		slices.ContainsFunc(reserved, func(network netip.Prefix) bool { return network.Contains(addr) }):
		return errNotPublic
	case target.Port() != 80 && target.Port() != 443:
		return errNotWeb
	}
	return nil
}

// guardedTransport checks the address that each socket is about to connect to, so neither a redirect nor a changing
// DNS answer can bypass the check. It uses no proxy, because a proxy would bypass it too.
func guardedTransport(check func(netip.AddrPort) error) *http.Transport {
	dialer := &net.Dialer{Timeout: requestTimeout, Control: func(_, address string, _ syscall.RawConn) error {
		target, err := netip.ParseAddrPort(address)
		if err != nil {
			return err
		}
		return check(target)
	}}
	return &http.Transport{
		DialContext: dialer.DialContext, TLSHandshakeTimeout: requestTimeout,
		DisableKeepAlives: true, MaxResponseHeaderBytes: 64 << 10,
	}
}
