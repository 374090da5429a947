package api_test

import "net/http"

const (
	proofBody      = `{"masterPasswordHash":"$password"}`
	collectionBody = `{"name":"$enc","users":[{"id":"$member"}],"groups":[{"id":"$group"}]}`
	groupBody      = `{"name":"Group","collections":[{"id":"$collection"}],"users":["$member"]}`
	newPassword    = `{"newMasterPasswordHash":"new","key":"$enc"}`

	userManagers  = leaders | withUsers
	groupManagers = leaders | withGroups
	rescuers      = leaders | withRecovery
)

// organizationRules restate organizations.md, policies.md and events.md in docs/teams, with default settings.
var organizationRules = []rule{
	allow(leaders, noBody, "GET ~"),
	allow(anOwner, `{"name":"Renamed"}`, "PUT|POST ~"),
	allow(anOwner, `{"limitItemDeletion":true}`, "PUT ~/collection-management"),
	allow(anOwner, `{"publicKey":"$publicKey","encryptedPrivateKey":"$privateKey"}`, "POST ~/keys"),
	allow(anOwner, proofBody, "DELETE ~", "POST ~/delete"),
	allow(anOwner, proofBody, "POST ~/api-key", "POST ~/rotate-api-key").answering(http.StatusBadRequest),
	allow(allMembers, noBody, "GET ~/billing/metadata", "GET ~/billing/vnext/warnings", "GET ~/billing/vnext/self-host/metadata"),

	// Joining and leaving
	allow(everyone, noBody, "GET ~/policies/token?organizationUserId=$invitation&email=$inviteeEmail&token=$token"),
	allow(anInvitee, `{"token":"$token"}`, "POST ~/users/$invitation/accept"),
	allow(allMembers|anApplicant|anInvitee, noBody, "GET ~/public-key", "GET ~/keys", "GET ~/auto-enroll-status"),
	allow(allMembers|anApplicant|anInvitee|aRevokedOwner, noBody, "POST ~/leave"),
	allow(allMembers|anApplicant, noBody, "GET ~/policies/master-password"),

	// Members
	allow(allMembers, noBody, "GET ~/users/mini-details"),
	allow(userManagers|withRecovery, noBody, "GET ~/users"),
	allow(userManagers|aMember, noBody, "GET /api/users/$user/public-key"),
	allow(userManagers,
		`{"emails":["new@example.com"],"type":2,"collections":[{"id":"$collection"}],"groups":["$group"]}`,
		"POST ~/users/invite"),
	allow(userManagers, `{"type":2,"collections":[{"id":"$collection"}],"groups":["$group"]}`, "PUT|POST ~/users/$member"),
	allow(userManagers, noBody, "GET|DELETE ~/users/$member", "POST ~/users/$member/remove", "PUT ~/users/$member/revoke",
		"PUT ~/users/$revoked/restore", "PUT ~/users/$revoked/restore/vnext", "POST ~/users/$invited/invitation-link"),
	allow(userManagers, `{"ids":["$member","$accepted"]}`, "DELETE ~/users", "POST ~/users/remove", "PUT ~/users/revoke",
		"POST ~/users/public-keys"),
	allow(userManagers, `{"ids":["$revoked"]}`, "PUT ~/users/restore"),
	allow(userManagers, `{"key":"$rsa"}`, "POST ~/users/$accepted/confirm"),
	allow(userManagers, `{"keys":[{"id":"$accepted","key":"$rsa"}]}`, "POST ~/users/confirm"),

	// Nobody gives or touches a role above their own, or gives themselves a collection.
	allow(leaders, `{"type":1}`, "PUT ~/users/$member"),
	allow(leaders, `{"type":4,"permissions":{"editAnyCollection":true}}`, "PUT ~/users/$member"),
	allow(anOwner, `{"type":0,"emails":["new@example.com"]}`, "PUT ~/users/$member", "POST ~/users/invite"),
	allow(anOwner, `{"type":2}`, "PUT|DELETE ~/users/$coOwner", "PUT ~/users/$coOwner/revoke",
		"POST ~/users/$invitation/invitation-link"),
	allow(anOwner, newPassword, "GET ~/users/$coOwner/reset-password-details", "PUT ~/users/$coOwner/reset-password"),
	allow(leaders, `["$myMembership"]`, "PUT ~/groups/$crew/users"),
	allow(leaders, `{"type":2,"groups":["$crew"]}`, "PUT ~/users/$myMembership"),
	allow(changeAll, `{"collectionIds":["$locked"],"users":[{"id":"$myMembership"}]}`, "POST ~/collections/bulk-access"),

	// Account recovery
	allow(allMembers, `{"masterPasswordHash":"$password","resetPasswordKey":"$rsa"}`,
		"PUT ~/users/$myID/reset-password-enrollment"),
	allow(rescuers, `{"ids":["$member"]}`, "POST ~/users/account-recovery-details"),
	allow(rescuers, noBody, "GET ~/users/$member/reset-password-details"),
	allow(rescuers, newPassword, "PUT ~/users/$member/reset-password", "PUT ~/users/$member/recover-account"),

	// Collections
	allow(allMembers, noBody, "GET ~/collections", "GET ~/collections/details"),
	allow(grantees|overseers|readAll, noBody, "GET ~/collections/$collection"),
	allow(aManager|overseers, noBody, "GET ~/collections/$collection/details", "GET ~/collections/$collection/users"),
	allow(leaders|withCreateCollections, collectionBody, "POST ~/collections"),
	allow(aManager|changeAll, collectionBody, "PUT|POST ~/collections/$collection"),
	allow(aManager|changeAll|withUsers, `{"collectionIds":["$collection"],"users":[{"id":"$member"}]}`,
		"POST ~/collections/bulk-access"),
	allow(aManager|changeAll|withGroups, `{"collectionIds":["$collection"],"groups":[{"id":"$group"}]}`,
		"POST ~/collections/bulk-access"),
	allow(leaders|withDeleteAny, noBody, "DELETE ~/collections/$collection", "POST ~/collections/$collection/delete"),
	allow(leaders|withDeleteAny, `{"ids":["$collection","$spare"]}`, "DELETE ~/collections", "POST ~/collections/delete"),

	// Groups
	allow(allMembers, noBody, "GET ~/groups"),
	allow(groupManagers|withUsers, noBody, "GET ~/groups/details", "GET ~/groups/$group", "GET ~/groups/$group/details",
		"GET ~/groups/$group/users"),
	allow(groupManagers, groupBody, "POST ~/groups", "PUT|POST ~/groups/$group"),
	allow(groupManagers, `["$accepted"]`, "PUT ~/groups/$group/users"),
	allow(groupManagers, noBody, "DELETE ~/groups/$group", "POST ~/groups/$group/delete",
		"DELETE ~/groups/$group/user/$member", "POST ~/groups/$group/delete-user/$member"),
	allow(groupManagers, `{"ids":["$group","$crew"]}`, "DELETE ~/groups", "POST ~/groups/delete"),

	// Policies and events
	allow(leaders|withPolicies, noBody, "GET ~/policies", "GET ~/policies/$policy"),
	allow(leaders|withPolicies, `{"enabled":true}`, "PUT ~/policies/$policy", "PUT ~/policies/$policy/vnext"),
	allow(userManagers|withPolicies, noBody, "GET ~/policies/shortfalls"),
	allow(leaders|withEventLogs, noBody, "GET ~/events", "GET ~/events/export", "GET ~/users/$member/events",
		"GET /api/ciphers/$item/events"),
	allow(leaders|withEventLogs, noBody, "GET ~/events?actor=$user&subject=$item").droppingForeign(),
}

// flippedRules are for a server with mail, and an organization with each of its four collection settings the other way.
var flippedRules = []rule{
	allow(userManagers, noBody, "POST ~/users/$invited/reinvite"),
	allow(userManagers, `{"ids":["$invited"]}`, "POST ~/users/reinvite"),

	allow(allMembers, collectionBody, "POST ~/collections"),
	allow(aManager|anOwner|withEditAny, collectionBody, "PUT ~/collections/$collection"),
	allow(changeAll, collectionBody, "PUT ~/collections/$locked"), // which has no manager
	allow(aManager|anOwner|withEditAny, `{"collectionIds":["$collection"],"users":[{"id":"$member"}]}`,
		"POST ~/collections/bulk-access"),
	allow(anOwner, `{"type":2,"collections":[{"id":"$collection"}]}`, "PUT ~/users/$member"),
	allow(anOwner, groupBody, "PUT ~/groups/$group"),
	allow(anOwner, `["$myMembership"]`, "PUT ~/groups/$crew/users"),
	allow(aManager|anOwner|withDeleteAny, noBody, "DELETE ~/collections/$collection"),

	allow(aManager|anOwner, noBody, "PUT /api/ciphers/$item/delete", "DELETE /api/ciphers/$item"),
	allow(readAll, noBody, "GET /api/ciphers/$lockedItem/admin"),
	allow(withEditAny, sharedItemBody, "PUT /api/ciphers/$lockedItem/admin"),
	allow(withEditAny, noBody, "DELETE /api/ciphers/$lockedItem/admin"),
	allow(withEditAny, `{"collectionIds":["$collection"]}`, "PUT /api/ciphers/$lockedItem/collections-admin"),
	allow(editors|withEditAny, placedItemBody, "POST /api/ciphers/create"),
	allow(anOwner|withEditAny, proofBody, "POST /api/ciphers/purge?organizationId=$org"),
}
