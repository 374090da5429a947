package config

import (
	"fmt"
	"net"
)

// Admin holds the settings of the admin console.
type Admin struct {
	// DoctorConnect is a host and port that the console's doctor dials in place of the URL's.
	DoctorConnect string
}

var adminSettings = []Setting{
	{
		Key: "admin_doctor_connect", Help: "HOST:PORT of the proxy, if the console's doctor cannot reach the public URL",
		apply: func(c *Config, v string) error {
			if _, _, err := net.SplitHostPort(v); err != nil {
				return fmt.Errorf("%q is not a host and port such as nginx:8443", v)
			}
			c.Admin.DoctorConnect = v
			return nil
		},
	},
}
