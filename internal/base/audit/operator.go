package audit

import (
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

// The operator's log. These numbers are ours, and do not overlap with Bitwarden's.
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
	AccountUnlinked     Type = 9107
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
	AccountUnlocked: "account-unlocked", AccountUnlinked: "account-unlinked", OrganizationDeleted: "organization-deleted",
	OrganizationFounded: "organization-founded", OrganizationDissolved: "organization-dissolved",
	DoctorRun: "doctor-run", LogExported: "log-exported",
}

// RecordForOperator adds to the operator's log. The detail names the subject, which may be deleted before anyone reads it.
func (a Actor) RecordForOperator(tx *gorm.DB, kind Type, subject *uuid.UUID, detail string) error {
	entry := a.Entry(tx, nil, kind, subject)
	entry.Detail = detail
	return store.Insert(tx, []store.Event{entry})
}
