package api_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestEquivalentDomains(t *testing.T) {
	const path = "/api/settings/domains"
	s := start(t)
	ada, bob := s.signUp("ada"), s.signUp("bob")
	builtIn := ada.get(path).ok().has(obj{"equivalentDomains": []any{}, "globalEquivalentDomains.0.excluded": false})
	unwanted, own := builtIn.at("globalEquivalentDomains.0.type"), [][]string{{"example.com", "example.org"}}

	bob.unchangedBy(func() {
		ada.put(path, obj{
			"equivalentDomains":               [][]string{{" Example.com", "example.org", ""}, {}},
			"excludedGlobalEquivalentDomains": []any{unwanted},
		}).ok()
	})
	ada.put(path, obj{"equivalentDomains": [][]string{{strings.Repeat("a", 300)}}}).refused("domain")
	ada.get(path).has(obj{"equivalentDomains": own, "globalEquivalentDomains.0.excluded": true})
	assert.NotContains(t, ada.sync().has(obj{"domains.equivalentDomains": own}).
		pluck("domains.globalEquivalentDomains", "type"), unwanted)
	ada.get("/api/sync?excludeDomains=true").has(obj{"domains": nil})

	// Clients send null for a list that the user emptied.
	assert.Equal(t, builtIn.body, ada.put(path, obj{"equivalentDomains": nil, "excludedGlobalEquivalentDomains": nil}).ok().body)
}
