package audit

// The operator's log. These numbers are ours, and clear of Bitwarden's.
const (
	ConsoleEntered      Type = 9000
	ConsoleRefused      Type = 9001
	ConsoleLeft         Type = 9002
	AdminGranted        Type = 9010
	AdminRevoked        Type = 9011
	AccountInvited      Type = 9100
	AccountDisabled     Type = 9101
	AccountEnabled      Type = 9102
	AccountSignedOut    Type = 9103
	AccountFactorsReset Type = 9104
	AccountDeleted      Type = 9105
	AccountUnlocked     Type = 9106
	OrganizationDeleted Type = 9200
	DoctorRun           Type = 9300
	LogExported         Type = 9301
)

// OperatorNames names those types for programs.
var OperatorNames = map[Type]string{
	ConsoleEntered: "console-entered", ConsoleRefused: "console-refused", ConsoleLeft: "console-left",
	AdminGranted: "admin-granted", AdminRevoked: "admin-revoked",
	AccountInvited: "account-invited", AccountDisabled: "account-disabled", AccountEnabled: "account-enabled",
	AccountSignedOut: "account-signed-out", AccountFactorsReset: "account-factors-reset", AccountDeleted: "account-deleted",
	AccountUnlocked: "account-unlocked", OrganizationDeleted: "organization-deleted",
	OrganizationFounded: "organization-founded", OrganizationDissolved: "organization-dissolved",
	DoctorRun: "doctor-run", LogExported: "log-exported",
}
