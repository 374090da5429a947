package api_test

// sessionRoutes need only a live session. Put a route here only if a stolen session may call it.
// Each gets the ids and the body that it has in the access matrix.
var sessionRoutes = []string{
	// Events, notifications, and what the server only declines
	"POST /api/account/billing/vnext/portal-session", "POST /api/account/billing/vnext/premium/checkout",
	"GET /api/account/billing/vnext/subscription", "GET /api/hibp/breach", "GET /api/notifications",
	"GET /api/plans/premium", "GET /api/tasks", "POST /events/collect", "GET /notifications/hub",
	"POST /api/organizations/licenses/self-hosted",

	// The profile and settings
	"GET /api/accounts/activity", "PUT|POST /api/accounts/avatar", "POST /api/accounts/key-management/user-key-id",
	"GET /api/accounts/keys", "POST /api/accounts/license", "GET /api/accounts/organizations",
	"GET|PUT|POST /api/accounts/profile", "GET /api/accounts/revision-date", "GET /api/accounts/sso",
	"GET /api/accounts/subscription", "GET /api/accounts/memberships",
	"POST /api/accounts/verify-email", "GET|PUT|POST /api/settings/domains",

	// Devices, and approving their logins
	"GET /api/auth-requests", "GET|PUT /api/auth-requests/:id", "GET /api/auth-requests/pending", "GET /api/devices",
	"GET|DELETE /api/devices/:id", "POST /api/devices/:id/deactivate", "GET /api/devices/identifier/:identifier",
	"PUT|POST /api/devices/identifier/:identifier/clear-token", "PUT|POST /api/devices/identifier/:identifier/token",

	// Items and folders
	"GET|POST|DELETE /api/ciphers", "GET|PUT|POST|DELETE /api/ciphers/:id", "GET|PUT|POST|DELETE /api/ciphers/:id/admin",
	"PUT /api/ciphers/:id/archive", "POST|GET|DELETE /api/ciphers/:id/attachment/:attachment",
	"GET|DELETE /api/ciphers/:id/attachment/:attachment/admin", "POST /api/ciphers/:id/attachment/:attachment/delete",
	"POST /api/ciphers/:id/attachment/:attachment/delete-admin", "GET /api/ciphers/:id/attachment/:attachment/renew",
	"POST /api/ciphers/:id/attachment/v2", "PUT|POST /api/ciphers/:id/collections",
	"PUT|POST /api/ciphers/:id/collections-admin", "PUT|POST /api/ciphers/:id/collections_v2",
	"PUT|POST /api/ciphers/:id/delete", "PUT|POST /api/ciphers/:id/delete-admin", "GET /api/ciphers/:id/details",
	"GET /api/ciphers/:id/events", "GET /api/ciphers/:id/full-details", "PUT|POST /api/ciphers/:id/partial",
	"PUT /api/ciphers/:id/restore", "PUT /api/ciphers/:id/restore-admin", "PUT|POST /api/ciphers/:id/share",
	"PUT /api/ciphers/:id/unarchive", "POST|DELETE /api/ciphers/admin", "PUT /api/ciphers/archive",
	"POST /api/ciphers/bulk-collections", "POST /api/ciphers/create", "PUT|POST /api/ciphers/delete",
	"PUT|POST /api/ciphers/delete-admin", "POST /api/ciphers/import", "POST /api/ciphers/import-organization",
	"PUT|POST /api/ciphers/move", "GET /api/ciphers/organization-details",
	"GET /api/ciphers/organization-details/assigned", "PUT /api/ciphers/restore", "PUT /api/ciphers/restore-admin",
	"PUT|POST /api/ciphers/share", "PUT /api/ciphers/unarchive", "GET|POST|DELETE /api/folders",
	"GET|PUT|POST|DELETE /api/folders/:id", "POST /api/folders/:id/delete", "DELETE /api/folders/all", "GET /api/sync",

	// Collections and groups
	"GET /api/collections", "GET|POST|DELETE ~/collections", "GET|PUT|POST|DELETE ~/collections/:id",
	"POST ~/collections/:id/delete", "GET ~/collections/:id/details", "GET ~/collections/:id/users",
	"POST ~/collections/bulk-access", "POST ~/collections/delete", "GET ~/collections/details",
	"GET|POST|DELETE ~/groups", "GET|PUT|POST|DELETE ~/groups/:id", "POST ~/groups/:id/delete",
	"POST ~/groups/:id/delete-user/:member", "GET ~/groups/:id/details", "DELETE ~/groups/:id/user/:member",
	"GET|PUT ~/groups/:id/users", "POST ~/groups/delete", "GET ~/groups/details",

	// Emergency access: reading, stopping a contact, and a contact's own steps
	"GET|DELETE /api/emergency-access/:id", "GET /api/emergency-access/:id/:itemId/attachment/:attachmentId",
	"POST /api/emergency-access/:id/accept", "POST /api/emergency-access/:id/delete",
	"POST /api/emergency-access/:id/initiate", "GET /api/emergency-access/:id/policies",
	"POST /api/emergency-access/:id/reinvite", "POST /api/emergency-access/:id/reject",
	"POST /api/emergency-access/:id/view", "GET /api/emergency-access/granted", "GET /api/emergency-access/trusted",
	"GET /api/users/:id/public-key",

	// The rest of an organization
	"POST|GET /api/organizations", "GET /api/organizations/fidovault/auto-enroll-status", "GET ~", "POST ~/api-key",
	"GET ~/auto-enroll-status", "GET ~/billing/metadata", "GET ~/billing/vnext/self-host/metadata",
	"GET ~/billing/vnext/warnings", "PUT ~/collection-management", "GET ~/events", "GET ~/events/export", "GET ~/export",
	"GET ~/keys", "GET ~/policies", "GET ~/policies/:type", "GET ~/policies/master-password",
	"GET ~/policies/shortfalls", "GET ~/public-key", "POST ~/rotate-api-key",

	// Sends
	"GET|POST /api/sends", "GET|PUT|DELETE /api/sends/:id", "GET|POST /api/sends/:id/file/:fileId",
	"PUT /api/sends/:id/remove-auth", "PUT /api/sends/:id/remove-password", "POST /api/sends/file/v2",

	// Listing factors, and answering with a key
	"GET /api/two-factor", "GET /api/webauthn", "POST /api/webauthn/key-verification-options",
	"POST /api/webauthn/key-verify", "POST /api/webauthn/verification-options", "POST /api/webauthn/verify",

	// The organization's members
	"GET|DELETE ~/users", "GET|DELETE ~/users/:id", "GET ~/users/:id/events", "POST ~/users/:id/remove",
	"PUT ~/users/:id/revoke", "GET ~/users/mini-details", "POST ~/users/public-keys", "POST ~/users/remove",
	"PUT ~/users/revoke",
}

// consoleRoutes take no session of the vault, whatever its level.
var consoleRoutes = []string{
	"POST /admin/api/doctor", "POST /admin/api/invitations", "GET /admin/api/keys", "GET /admin/api/log",
	"GET /admin/api/log.csv", "GET /admin/api/organizations", "GET /admin/api/overview", "DELETE /admin/api/session",
	"GET /admin/api/users", "GET|DELETE /admin/api/users/:user", "POST /admin/api/users/:user/disable",
	"POST /admin/api/users/:user/enable", "POST /admin/api/users/:user/reset-second-factors",
	"POST /admin/api/users/:user/sign-out", "POST /admin/api/users/:user/unlock",
	"DELETE /admin/api/organizations/:org",
}
