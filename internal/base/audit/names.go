package audit

import (
	"cmp"
	"strconv"
)

// itemUses are what only a client can see: an item being looked at, copied or filled in.
var itemUses = map[Type]string{
	1107: "item-viewed", 1108: "password-shown", 1109: "hidden-field-shown", 1110: "card-code-shown",
	1111: "password-copied", 1112: "hidden-field-copied", 1113: "card-code-copied", 1114: "item-autofilled",
	1117: "card-number-shown", 1118: "totp-seed-shown",
	1119: "account-number-copied", 1120: "account-pin-copied", 1121: "account-number-shown", 1122: "account-pin-shown",
	1123: "license-number-copied", 1124: "license-number-shown", 1125: "passport-number-copied", 1126: "passport-number-shown",
	1127: "swift-code-copied", 1128: "swift-code-shown", 1129: "iban-copied", 1130: "iban-shown",
	1131: "national-id-copied", 1132: "national-id-shown",
}

var names = map[Type]string{
	UserLoggedIn: "logged-in", UserChangedPassword: "password-changed", UserUpdatedTwoStep: "two-step-changed",
	UserDisabledTwoStep: "two-step-removed", UserRecoveredTwoStep: "recovery-code-used", UserFailedLogin: "login-failed",
	UserFailedTwoStep: "second-step-failed", UserExportedVault: "vault-exported",
	UserReplacedTemporaryPassword: "temporary-password-replaced",

	ItemCreated: "item-created", ItemUpdated: "item-updated", ItemDeleted: "item-deleted", ItemShared: "item-shared",
	AttachmentCreated: "attachment-created", AttachmentDeleted: "attachment-deleted",
	ItemCollectionsUpdated: "item-collections-updated", ItemTrashed: "item-trashed", ItemRestored: "item-restored",

	CollectionCreated: "collection-created", CollectionUpdated: "collection-updated", CollectionDeleted: "collection-deleted",
	GroupCreated: "group-created", GroupUpdated: "group-updated", GroupDeleted: "group-deleted",

	MemberInvited: "member-invited", MemberAccepted: "member-accepted", MemberConfirmed: "member-confirmed",
	MemberUpdated: "member-updated", MemberRemoved: "member-removed", MemberGroupsUpdated: "member-groups-updated",
	MemberUnlinkedSSO: "member-sso-unlinked", MemberFirstSSOLogin: "member-first-sso-login",
	MemberEnrolledInRecovery: "member-enrolled-in-recovery", MemberWithdrewFromRecovery: "member-withdrew-from-recovery",
	MemberRecovered: "member-recovered", MemberTwoStepReset: "member-two-step-reset",
	MemberRevoked: "member-revoked", MemberRestored: "member-restored", MemberDeleted: "member-deleted",
	MemberLeft: "member-left", MemberRevokedForTwoStep: "member-revoked-for-two-step",
	MemberRevokedForOtherOrganization: "member-revoked-for-other-organization",

	OrganizationUpdated: "organization-updated", OrganizationPurged: "organization-purged",
	OrganizationExported: "organization-exported", PolicyUpdated: "policy-updated",
}

// Name names a type of an organization's log for programs.
func (t Type) Name() string { return cmp.Or(names[t], itemUses[t], strconv.Itoa(int(t))) }

// IsItemUse reports whether the type is one that clients report about an item.
func (t Type) IsItemUse() bool { return itemUses[t] != "" }
