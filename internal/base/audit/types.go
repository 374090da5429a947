package audit

// Type says what happened. The numbers are those of Bitwarden's protocol.
type Type int

// Logins and accounts, in the log of each organization of the user.
const (
	UserLoggedIn                  Type = 1000
	UserChangedPassword           Type = 1001
	UserUpdatedTwoStep            Type = 1002
	UserDisabledTwoStep           Type = 1003
	UserRecoveredTwoStep          Type = 1004
	UserFailedLogin               Type = 1005
	UserFailedTwoStep             Type = 1006
	UserExportedVault             Type = 1007
	UserReplacedTemporaryPassword Type = 1008
)

// Items. The numbers between these are what clients report.
const (
	ItemCreated            Type = 1100
	ItemUpdated            Type = 1101
	ItemDeleted            Type = 1102
	AttachmentCreated      Type = 1103
	AttachmentDeleted      Type = 1104
	ItemShared             Type = 1105
	ItemCollectionsUpdated Type = 1106
	ItemTrashed            Type = 1115
	ItemRestored           Type = 1116
)

// Collections and groups.
const (
	CollectionCreated Type = 1300
	CollectionUpdated Type = 1301
	CollectionDeleted Type = 1302
	GroupCreated      Type = 1400
	GroupUpdated      Type = 1401
	GroupDeleted      Type = 1402
)

// Memberships.
const (
	MemberInvited                     Type = 1500
	MemberConfirmed                   Type = 1501
	MemberUpdated                     Type = 1502
	MemberRemoved                     Type = 1503
	MemberGroupsUpdated               Type = 1504
	MemberUnlinkedSSO                 Type = 1505
	MemberEnrolledInRecovery          Type = 1506
	MemberWithdrewFromRecovery        Type = 1507
	MemberRecovered                   Type = 1508
	MemberFirstSSOLogin               Type = 1510
	MemberRevoked                     Type = 1511
	MemberRestored                    Type = 1512
	MemberDeleted                     Type = 1515
	MemberLeft                        Type = 1516
	MemberTwoStepReset                Type = 1519
	MemberRevokedForTwoStep           Type = 1520
	MemberRevokedForOtherOrganization Type = 1521

	// MemberAccepted is ours. Bitwarden records no event for this, and gives out its numbers from 1500 up.
	MemberAccepted Type = 1599
)

// The organization itself.
const (
	OrganizationUpdated  Type = 1600
	OrganizationPurged   Type = 1601
	OrganizationExported Type = 1602
	PolicyUpdated        Type = 1700

	// These two are ours, and go to the operator's log.
	OrganizationFounded   Type = 9210
	OrganizationDissolved Type = 9211
)
