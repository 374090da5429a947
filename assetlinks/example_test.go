package assetlinks_test

import (
	"fmt"
	"log"

	"github.com/fidovault/fidovault/assetlinks"
)

func ExampleFingerprint_Origin() {
	fingerprint, err := assetlinks.ParseFingerprint(
		"Signer #1 certificate SHA-256 digest: 24e06c04c208048f19f1c993b4dda4430ea8b06db8375ea0e37b834696b9ac3a")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(fingerprint.Origin())
	// Output: android:apk-key-hash:JOBsBMIIBI8Z8cmTtN2kQw6osG24N16g43uDRpa5rDo
}

func ExampleGenerate() {
	app, err := assetlinks.ParseApp(assetlinks.BitwardenApp)
	if err != nil {
		log.Fatal(err)
	}
	file, err := assetlinks.Generate([]string{"https://vault.example.com"}, []assetlinks.App{app})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s", file)
	// Output:
	// [
	//   {
	//     "relation": [
	//       "delegate_permission/common.handle_all_urls",
	//       "delegate_permission/common.get_login_creds"
	//     ],
	//     "target": {
	//       "namespace": "web",
	//       "site": "https://vault.example.com"
	//     }
	//   },
	//   {
	//     "relation": [
	//       "delegate_permission/common.handle_all_urls",
	//       "delegate_permission/common.get_login_creds"
	//     ],
	//     "target": {
	//       "namespace": "android_app",
	//       "package_name": "com.x8bit.bitwarden",
	//       "sha256_cert_fingerprints": [
	//         "24:E0:6C:04:C2:08:04:8F:19:F1:C9:93:B4:DD:A4:43:0E:A8:B0:6D:B8:37:5E:A0:E3:7B:83:46:96:B9:AC:3A"
	//       ]
	//     }
	//   }
	// ]
}
