package site

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/fidovault/fidovault/assetlinks"
	"github.com/fidovault/fidovault/internal/base/config"
)

// bitwardenAndroidFacet names the release certificate by its SHA-1, as U2F did. The settings do not contain that hash.
const bitwardenAndroidFacet = "android:apk-key-hash:dUGFzUzf3lmHSLBDBIv+WaFyZMI"

type object = map[string]any

// associationFiles tell browsers and phones which sites and apps may use this vault's keys.
func associationFiles(fido2 config.FIDO2) ([]file, error) {
	links, err := assetlinks.Generate(fido2.WebOrigins, fido2.AndroidApps)
	if err != nil {
		return nil, fmt.Errorf("generate assetlinks.json: %w", err)
	}
	appleApps := append([]string{}, fido2.AppleApps...)
	facets := object{"version": object{"major": 1, "minor": 0}, "ids": trustedFacets(fido2)}
	return []file{
		{".well-known/assetlinks.json", jsonType, links},
		{".well-known/webauthn", jsonType, encode(object{"origins": fido2.WebOrigins})},
		{".well-known/apple-app-site-association", jsonType, encode(object{"webcredentials": object{"apps": appleApps}})},
		{"app-id.json", "application/fido.trusted-apps+json", encode(object{"trustedFacets": []object{facets}})},
	}, nil
}

func trustedFacets(fido2 config.FIDO2) []string {
	facets := slices.Clone(fido2.WebOrigins)
	for _, app := range fido2.AppleApps {
		_, bundle, _ := strings.Cut(app, ".")
		facets = append(facets, "ios:bundle-id:"+bundle)
	}
	official, err := assetlinks.ParseApp(assetlinks.BitwardenApp)
	if err == nil && slices.Contains(fido2.AndroidApps, official) {
		facets = append(facets, bitwardenAndroidFacet)
	}
	return facets
}

// encode is only given strings and numbers, which always encode.
func encode(document object) []byte {
	text, _ := json.Marshal(document)
	return text
}
