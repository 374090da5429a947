package api_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestListsOfWhatDoesNotExistHereAreEmpty(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	for _, answer := range []reply{ada.get("/api/notifications?pageSize=50"), s.get("/api/plans")} {
		answer.ok().has(obj{"object": "list", "data": []any{}, "continuationToken": nil})
	}
}

func TestSingleSignOnIsRefusedWithAReason(t *testing.T) {
	s := start(t)
	lookUp := func(email string) reply {
		return s.post("/api/organizations/domain/sso/verified", obj{"email": email}).ok().has(obj{"data": []any{}})
	}
	assert.Equal(t, lookUp("nobody@example.com").body, lookUp(s.signUp("ada").email).body, "the answer tells of no account")
	s.get("/identity/sso/prevalidate?domainHint=example").refused("does not offer single sign-on")
}

func TestPremiumIsNotForSaleBecauseEveryoneHasIt(t *testing.T) {
	const billing = "/api/account/billing/vnext"
	ada := start(t).signUp("ada")
	for _, answer := range []reply{
		ada.get("/api/plans/premium"), ada.get("/api/accounts/subscription"), ada.post("/api/accounts/license", nil),
		ada.post(billing+"/premium/checkout", obj{"platform": "android"}), ada.post(billing+"/portal-session", nil),
	} {
		answer.refused("every account has the premium features")
	}
	ada.get(billing + "/subscription").is(http.StatusNotFound).has(obj{"message": "Subscription not found."})
	ada.profile().ok().has(obj{"premium": true})
}

func TestTheBreachReportNeverClaimsThatAnAddressIsSafe(t *testing.T) {
	start(t).signUp("ada").get("/api/hibp/breach?username=ada%40example.com").refused("does not look up breaches")
}
