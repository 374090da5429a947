package api_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
)

func TestALongBacklogOfEventsIsAcceptedAndCut(t *testing.T) {
	o := start(t).signUp("owner").foundTeam()
	exported := obj{"type": 1007, "date": inHours(0), "cipherId": uuid.NewString(), "organizationId": o.id}
	o.owner.report(slices.Repeat([]obj{exported}, 10_000)...).ok() // more than 1 MiB
	log := o.owner.get(o.path + "/events/export?type=1007").ok()
	assert.Equal(t, 1+1000, strings.Count(string(log.body), "\n"))
}
