package api_test

import (
	"crypto/aes"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha1"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
)

const (
	yubicoSecret = "mG5be6ZJU1qBGz24yPh/ESM3UdU="
	hexDigits    = "0123456789abcdef"
	modhexDigits = "cbdefghijklnrtuv"
)

// yubico is a validation server of protocol version 2.0. It decrypts codes, keeps counters and checks signatures.
type yubico struct {
	*httptest.Server
	mu       sync.Mutex
	keys     map[string]*yubiKey
	accepted map[string]uint16
	// beforeSigning and afterSigning let a test spoil replies.
	beforeSigning, afterSigning func(reply map[string]string)
}

// yubiKey types Yubico OTPs: its public id, and one AES block with a counter and a checksum.
type yubiKey struct {
	id      string
	secret  [16]byte
	counter uint16
}

func startYubico(t *testing.T) *yubico {
	y := &yubico{keys: map[string]*yubiKey{}, accepted: map[string]uint16{}}
	y.spoil(nil, nil)
	y.Server = httptest.NewServer(y)
	t.Cleanup(y.Close)
	return y
}

func (y *yubico) settings() []string {
	return []string{"YUBICO_CLIENT_ID=87", "YUBICO_SECRET_KEY=" + yubicoSecret, "YUBICO_URL=" + y.URL + "/wsapi/2.0/verify"}
}

func (y *yubico) spoil(beforeSigning, afterSigning func(map[string]string)) {
	y.mu.Lock()
	defer y.mu.Unlock()
	y.beforeSigning, y.afterSigning = beforeSigning, afterSigning
}

func (y *yubico) newKey() *yubiKey {
	y.mu.Lock()
	defer y.mu.Unlock()
	key := &yubiKey{id: translateDigits(fmt.Sprintf("%012x", 0xabc0+len(y.keys)), hexDigits, modhexDigits)}
	rand.Read(key.secret[:])
	y.keys[key.id] = key
	return key
}

func (k *yubiKey) touch() string {
	k.counter++
	block := make([]byte, aes.BlockSize)
	binary.LittleEndian.PutUint16(block[6:], k.counter)
	rand.Read(block[12:14])
	binary.LittleEndian.PutUint16(block[14:], ^yubicoChecksum(block[:14]))
	cipher, _ := aes.NewCipher(k.secret[:])
	cipher.Encrypt(block, block)
	return k.id + translateDigits(hex.EncodeToString(block), hexDigits, modhexDigits)
}

func (y *yubico) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	y.mu.Lock()
	defer y.mu.Unlock()
	request := map[string]string{}
	for name := range r.URL.Query() {
		request[name] = r.URL.Query().Get(name)
	}
	reply := map[string]string{
		"t": "2026-06-06T05:14:15Z0369", "otp": request["otp"], "nonce": request["nonce"], "sl": "100",
		"status": y.judge(r, request),
	}
	if y.beforeSigning != nil {
		y.beforeSigning(reply)
	}
	reply["h"] = yubicoSignature(reply)
	if y.afterSigning != nil {
		y.afterSigning(reply)
	}
	for name, value := range reply {
		fmt.Fprintf(w, "%s=%s\r\n", name, value)
	}
	fmt.Fprint(w, "\r\n")
}

func (y *yubico) judge(r *http.Request, request map[string]string) string {
	otp := request["otp"]
	switch {
	case r.URL.Path != "/wsapi/2.0/verify" || len(request["nonce"]) < 16 || len(request["nonce"]) > 40:
		return "MISSING_PARAMETER"
	case request["id"] != "87":
		return "NO_SUCH_CLIENT"
	case request["h"] != yubicoSignature(request):
		return "BAD_SIGNATURE"
	case len(otp) != 44 || y.keys[otp[:12]] == nil:
		return "BAD_OTP"
	}
	id := otp[:12]
	block, _ := hex.DecodeString(translateDigits(otp[12:], modhexDigits, hexDigits))
	cipher, _ := aes.NewCipher(y.keys[id].secret[:])
	cipher.Decrypt(block, block)
	counter := binary.LittleEndian.Uint16(block[6:])
	switch {
	case yubicoChecksum(block) != 0xf0b8 || [6]byte(block) != [6]byte{}:
		return "BAD_OTP"
	case counter <= y.accepted[id]:
		return "REPLAYED_OTP"
	}
	y.accepted[id] = counter
	return "OK"
}

func yubicoSignature(message map[string]string) string {
	var pairs []string
	for name, value := range message {
		if name != "h" {
			pairs = append(pairs, name+"="+value)
		}
	}
	slices.Sort(pairs)
	key, _ := base64.StdEncoding.DecodeString(yubicoSecret)
	mac := hmac.New(sha1.New, key)
	mac.Write([]byte(strings.Join(pairs, "&")))
	return base64.StdEncoding.EncodeToString(mac.Sum(nil))
}

// yubicoChecksum is the CRC-16 of ISO 13239.
func yubicoChecksum(data []byte) uint16 {
	sum := uint16(0xffff)
	for _, b := range data {
		sum ^= uint16(b)
		for range 8 {
			sum = sum>>1 ^ 0x8408*(sum&1)
		}
	}
	return sum
}

func translateDigits(text, from, to string) string {
	return strings.Map(func(digit rune) rune { return rune(to[strings.IndexRune(from, digit)]) }, text)
}
