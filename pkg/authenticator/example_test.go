package authenticator_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/fidovault/fidovault/pkg/authenticator"
)

// Register in a browser, then sign in from an Android app.
func Example() {
	key := &authenticator.Authenticator{Algorithm: authenticator.EdDSA}

	browser := authenticator.Caller{Origin: "https://example.com"}
	attestation, err := key.Create(browser, []byte(`{
		"challenge": "Y3JlYXRl", "rp": {"id": "example.com"}, "user": {"id": "YWRh"},
		"pubKeyCredParams": [{"type": "public-key", "alg": -8}],
		"authenticatorSelection": {"residentKey": "required"}}`))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(attestation.Attachment, attestation.Transports) // send attestation.JSON() to the server

	app := authenticator.Caller{Origin: "android:apk-key-hash:JOBsBMIIBI8Z8cmTtN2kQw6osG24N16g43uDRpa5rDo"}
	assertion, err := key.Get(app, []byte(`{"challenge": "Z2V0", "rpId": "example.com"}`))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s\n", assertion.UserHandle)
	fmt.Println(strings.ReplaceAll(string(assertion.ClientDataJSON), ",", ",\n"))
	// Output:
	// cross-platform [usb]
	// ada
	// {"type":"webauthn.get",
	// "challenge":"Z2V0",
	// "origin":"android:apk-key-hash:JOBsBMIIBI8Z8cmTtN2kQw6osG24N16g43uDRpa5rDo",
	// "crossOrigin":false}
}
