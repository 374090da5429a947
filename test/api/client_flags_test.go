package api_test

import "testing"

func TestClientsGetTheDefaultFlagsWithTheOperatorsChanges(t *testing.T) {
	start(t, "CLIENT_FLAGS=ssh-agent-v2, pm-32009-new-item-types=false").get("/api/config").ok().has(obj{
		"featureStates.ssh-agent-v2": true, "featureStates.pm-32009-new-item-types": false,
		"featureStates.pm-2035-passkey-unlock": true, "featureStates.force-upgrade-v2-encryption": nil,
	})
}
