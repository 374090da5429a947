package api_test

import "net/http"

const (
	sendBody    = `{"type":0,"key":"$enc","name":"$enc","text":{"text":"$enc"},"deletionDate":"$soon"}`
	contactBody = `{"email":"new@example.com","type":0,"waitTimeDays":3,"key":"$rsa"}`
	// nameAndKey is the proof, with what most changes to a key want.
	nameAndKey = `{"masterPasswordHash":"$password","name":"Name","id":"$key"}`
)

var accountRules = []rule{
	// Things that one account owns
	allow(aMember, sendBody, "GET|PUT|DELETE /api/sends/$send", "PUT /api/sends/$send/remove-password",
		"PUT /api/sends/$send/remove-auth",
		"GET /api/sends/$fileSend/file/$sendFile"),
	allow(aMember, fileBody, "POST /api/sends/$fileSend/file/$sendFile"),
	allow(aMember, noBody, "GET|DELETE /api/devices/$device", "POST /api/devices/$device/deactivate",
		"GET /api/devices/identifier/$deviceIdentifier"),
	allow(aMember, `{"pushToken":"token"}`,
		"PUT|POST /api/devices/identifier/$deviceIdentifier/token",
		"PUT|POST /api/devices/identifier/$deviceIdentifier/clear-token"),
	allow(aMember, `{"key":"$rsa","requestApproved":true,"deviceIdentifier":"$myDevice"}`,
		"GET|PUT /api/auth-requests/$loginRequest"),
	allow(aMember, nameAndKey, "PUT|DELETE /api/two-factor/fido2"),
	allow(aMember, `{"masterPasswordHash":"$password","name":"Name"}`, "PUT /api/webauthn/$passkey",
		"POST /api/webauthn/$passkey/delete"),

	// Emergency access. Each step is tried on the contact who has come that far, and emergency_test.go tries it too early.
	allow(aMember, contactBody, "GET|PUT|POST /api/emergency-access/$contactConfirmed",
		"POST /api/emergency-access/$contactInvited/reinvite",
		"POST /api/emergency-access/$contactAccepted/confirm",
		"POST /api/emergency-access/$contactWaiting/approve", "POST /api/emergency-access/$contactWaiting/reject"),
	allow(aMember|aHiddenViewer, noBody, "DELETE /api/emergency-access/$contactConfirmed",
		"POST /api/emergency-access/$contactConfirmed/delete"),
	allow(withReports, `{}`, "POST /api/emergency-access/$contactInvited/accept"),
	allow(aHiddenViewer, noBody, "POST /api/emergency-access/$contactConfirmed/initiate"),
	allow(anEditor, noBody, "POST /api/emergency-access/$contactViewing/view",
		"GET /api/emergency-access/$contactViewing/$personalItem/attachment/$personalFile"),
	allow(aManager, newPassword, "POST /api/emergency-access/$contactTakingOver/takeover",
		"GET /api/emergency-access/$contactTakingOver/policies", "POST /api/emergency-access/$contactTakingOver/password"),

	// The admin console
	allow(theConsole, noBody, "GET /admin/api/overview", "GET /admin/api/keys", "GET /admin/api/log", "GET /admin/api/log.csv",
		"POST /admin/api/doctor", "DELETE /admin/api/session", "GET /admin/api/organizations",
		"DELETE /admin/api/organizations/$org",
		"GET /admin/api/users", "GET|DELETE /admin/api/users/$user", "POST /admin/api/users/$user/disable",
		"POST /admin/api/users/$user/enable",
		"POST /admin/api/users/$user/sign-out", "POST /admin/api/users/$user/unlock",
		"POST /admin/api/users/$user/reset-second-factors"),
	allow(theConsole, `{"email":"new@example.com"}`, "POST /admin/api/invitations"),

	// The caller's own account
	own(noBody, "GET /api/sync", "GET /api/ciphers", "GET /api/folders", "GET /api/collections", "GET /api/organizations",
		"GET /api/sends",
		"GET /api/accounts/memberships",
		"GET /api/accounts/profile", "GET /api/accounts/organizations", "GET /api/accounts/revision-date",
		"GET /api/accounts/keys",
		"GET /api/accounts/activity", "GET /api/accounts/sso", "GET /api/settings/domains", "GET /api/devices",
		"GET /api/two-factor",
		"GET /api/webauthn", "GET /api/auth-requests", "GET /api/auth-requests/pending", "GET /api/emergency-access/trusted",
		"GET /api/emergency-access/granted", "GET /api/tasks", "GET /api/notifications",
		"GET /api/organizations/fidovault/auto-enroll-status",
		"DELETE /api/folders/all", "POST /api/webauthn/verification-options", "POST /api/webauthn/key-verification-options"),
	own(proofBody, "DELETE /api/accounts", "POST /api/accounts/delete", "POST /api/accounts/verify-password",
		"POST /api/accounts/security-stamp",
		"POST /api/accounts/api-key", "POST /api/accounts/rotate-api-key", "POST /api/ciphers/purge",
		"POST /api/two-factor/rotate-recover",
		"POST /api/two-factor/get-recover", "POST /api/two-factor/get-fido2", "POST /api/two-factor/get-fido2-regist-challenge",
		"POST /api/two-factor/get-webauthn", "POST /api/two-factor/get-webauthn-challenge",
		"POST /api/two-factor/get-authenticator", "POST /api/two-factor/get-email", "POST /api/two-factor/get-duo",
		"POST /api/two-factor/get-yubikey",
		"DELETE /api/two-factor/authenticator", "DELETE /api/two-factor/email", "DELETE /api/two-factor/duo",
		"DELETE /api/two-factor/yubikey",
		"POST /api/webauthn/attestation-options", "POST /api/webauthn/assertion-options"),
	own(proofBody, "DELETE /api/two-factor/webauthn/all").answering(http.StatusNoContent),
	own(`{"masterPasswordHash":"$password","type":7,"id":1}`, "PUT|POST /api/two-factor/disable",
		"DELETE /api/two-factor/webauthn"),
	own(`{"masterPasswordHash":"$password","newMasterPasswordHash":"new","key":"$enc",`+
		`"kdf":0,"kdfIterations":700000,"newEmail":"new@example.com"}`,
		"POST /api/accounts/password", "POST /api/accounts/kdf", "POST /api/accounts/email-token", "POST /api/accounts/email"),
	own(`{"masterPasswordHash":"$password","verifyDevices":false}`, "PUT|POST /api/accounts/verify-devices"),
	own(`{"name":"Name","avatarColor":"#123456"}`, "PUT|POST /api/accounts/profile", "PUT|POST /api/accounts/avatar"),
	own(`{"userKeyId":"00112233445566778899aabbccddeeff"}`, "POST /api/accounts/key-management/user-key-id"),
	own(`{"equivalentDomains":[["example.com","example.org"]]}`, "PUT|POST /api/settings/domains"),
	own(`{"name":"$enc"}`, "POST /api/folders"),
	own(`{"name":"Name","key":"$rsa"}`, "POST /api/organizations"),
	own(contactBody, "POST /api/emergency-access/invite"),
	own(sendBody, "POST /api/sends"),
	own(`{"type":1,"key":"$enc","name":"$enc","file":{"fileName":"$enc"},"fileLength":4,"deletionDate":"$soon"}`,
		"POST /api/sends/file/v2"),

	// These take a signature, a code, a provider, a socket or another state of the account. Here they only get past the guard,
	// and their features' tests make them succeed.
	own(proofBody, "POST /api/accounts/keys", "POST /api/accounts/set-password", "PUT /api/accounts/update-temp-password",
		"POST /api/accounts/key-management/rotate-user-account-keys", "POST /api/accounts/verify-email",
		"POST|DELETE /api/accounts/sso",
		"POST /api/two-factor/fido2-regist", "PUT|POST /api/two-factor/webauthn", "PUT|POST /api/webauthn",
		"POST /api/webauthn/verify", "POST /api/webauthn/key-verify",
		"PUT|POST /api/two-factor/authenticator", "PUT|POST /api/two-factor/email", "POST /api/two-factor/send-email",
		"PUT|POST /api/two-factor/duo", "PUT|POST /api/two-factor/yubikey", "GET /notifications/hub").
		answering(http.StatusBadRequest),

	// These only say that the server has no such thing.
	own(noBody, "GET /api/hibp/breach", "GET /api/plans/premium", "GET /api/accounts/subscription", "POST /api/accounts/license",
		"POST /api/account/billing/vnext/premium/checkout", "POST /api/account/billing/vnext/portal-session",
		"POST /api/organizations/licenses/self-hosted").
		answering(http.StatusBadRequest),
	own(noBody, "GET /api/account/billing/vnext/subscription").answering(http.StatusNotFound),
}
