package yubikey

import (
	"encoding/base64"
	"net/url"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A request and a reply from the test vectors of Yubico's validation protocol.
func TestSignaturesMatchYubicosVectors(t *testing.T) {
	key, err := base64.StdEncoding.DecodeString("mG5be6ZJU1qBGz24yPh/ESM3UdU=")
	require.NoError(t, err)
	for signature, message := range map[string]string{
		"+ja8S3IjbX593/LAgTBixwPNGX4=": "id=1&otp=vvungrrdhvtklknvrtvuvbbkeidikkvgglrvdgrfcdft" +
			"&nonce=jrFwbaYFhn0HoxZIsd9LQ6w2ceU",
		"iCV9uFJDtuyELQsxFPnR80Yj2XU=": "status=OK&t=2019-06-06T05:14:15Z0369" +
			"&otp=cccccckdvvulethkhtvkrtbeukiettvfceekurncllcj&nonce=0123456789abcdef&sl=25&h=left-out",
	} {
		pairs, err := url.ParseQuery(message)
		require.NoError(t, err)
		assert.Equal(t, signature, sign(key, pairs))
	}
}
