package vault

import (
	"math"
	"strings"
	"time"

	"github.com/fidovault/fidovault/internal/base/wire"
)

// This file describes the shape of an item. The mobile apps need every member that is required here or has a fallback.
// Without one, they fail the whole sync or silently drop the item.

// itemType is a kind of item, with the member that holds its own fields.
type itemType struct {
	section string
	// since is the first client release that can parse the type. Older clients are not sent it.
	since string
	// empty replaces a missing section. If it is nil, the section is required.
	empty map[string]any
}

var itemTypes = map[int]itemType{
	1: {section: "login", empty: map[string]any{}},
	2: {section: "secureNote", empty: map[string]any{"type": 0}},
	3: {section: "card", empty: map[string]any{}},
	4: {section: "identity", empty: map[string]any{}},
	5: {section: "sshKey", since: "2024.12.0"},
	6: {section: "bankAccount", since: "2026.2.0", empty: map[string]any{}},
	7: {section: "driversLicense", since: "2026.2.0", empty: map[string]any{}},
	8: {section: "passport", since: "2026.2.0", empty: map[string]any{}},
}

const hiddenField = 1

var unknownDate = wire.Time(time.Unix(0, 0))

var itemShape = object(columnMembers, contentMembers, serverMembers())

// columnMembers are read into columns, or checked and dropped. They are not stored in the JSON.
var columnMembers = []member{
	optional("id", idIfAny),
	required("type", number(1, len(itemTypes))),
	optional("folderId", id),
	optional("favorite", boolean),
	optional("archivedDate", date),
	optional("organizationId", id),
	optional("lastKnownRevisionDate", date),
	optional("attachments2", rewraps),
	optional("encryptedFor", id),
	optional("encryptedByKeyId", plain),
}

var contentMembers = []member{
	required("name", secret),
	optional("notes", secret),
	optional("key", secret),
	optional("data", sealedBlob),
	orElse("reprompt", number(0, 1), 0),
	optional("fields", list(object(secrets("name value"), []member{
		orElse("type", number(0, 3), hiddenField),
		optional("linkedId", number(0, math.MaxInt32)),
	}))),
	optional("passwordHistory", list(historyEntry)),

	optional("login", login),
	optional("secureNote", object([]member{orElse("type", number(0, 0), 0)})),
	optional("card", object(secrets("cardholderName brand number expMonth expYear code"))),
	optional("identity", object(secrets(`title firstName middleName lastName address1 address2 address3 city state
		postalCode country company email phone ssn username passportNumber licenseNumber`))),
	optional("sshKey", object([]member{
		required("privateKey", secret), required("publicKey", secret), required("keyFingerprint", secret),
	})),
	optional("bankAccount", object(secrets(`bankName nameOnAccount accountType accountNumber routingNumber branchNumber
		pin swiftCode iban bankContactPhone`))),
	optional("driversLicense", object(secrets(`firstName middleName lastName dateOfBirth licenseNumber issuingCountry
		issuingState issueDate issuingAuthority expirationDate licenseClass`))),
	optional("passport", object(secrets(`surname givenName dateOfBirth sex birthPlace nationality passportNumber
		passportType issuingCountry issuingAuthority issueDate expirationDate nationalIdentificationNumber`))),
}

// serverMembers are set only by the server. They are ignored when a client sends an item back as it received it.
func serverMembers() []member {
	names := `object creationDate revisionDate deletedDate edit viewPassword permissions organizationUseTotp
		collectionIds attachments`
	return wire.Map(strings.Fields(names), func(name string) member { return optional(name, ignored) })
}

var loginShape = object(secrets("username password totp uri"), []member{
	optional("passwordRevisionDate", date),
	optional("autofillOnPageLoad", boolean),
	optional("uris", list(object(secrets("uri uriChecksum"), []member{optional("match", number(0, 5))}))),
	optional("fido2Credentials", list(object(
		secrets("keyType keyAlgorithm keyCurve rpName userHandle userName userDisplayName"),
		[]member{
			required("credentialId", secret), required("keyValue", secret), required("rpId", secret),
			required("counter", secret), required("discoverable", secret), orElse("creationDate", date, unknownDate),
		}))),
})

// login keeps uri equal to the first of uris, because older clients read uri and newer ones read uris.
func login(path string, value encoded) (any, error) {
	checked, err := loginShape(path, value)
	if err != nil {
		return nil, err
	}
	fields, _ := checked.(map[string]any)
	uris, listed := fields["uris"].(encoded)
	if !listed {
		if uri, given := fields["uri"].(string); given {
			fields["uris"] = []map[string]string{{"uri": uri}}
		}
		return fields, nil
	}
	delete(fields, "uri")
	for first := range uris.entries() {
		if uri, given := first.members()["uri"]; given {
			fields["uri"] = uri
		}
		break
	}
	return fields, nil
}

var historyShape = object(secrets("password"), []member{orElse("lastUsedDate", date, unknownDate)})

// historyEntry drops an entry without a password, which says nothing and breaks the mobile apps.
func historyEntry(path string, value encoded) (any, error) {
	checked, err := historyShape(path, value)
	if fields, _ := checked.(map[string]any); fields["password"] == nil {
		return nil, err
	}
	return checked, nil
}

// sealedBlob keeps data only where it is the whole item in one envelope. Otherwise it is a copy of the
// other members, which would go stale.
func sealedBlob(_ string, value encoded) (any, error) {
	if blob, _ := value.text(); strings.Contains(blob, `"format_version"`) {
		return blob, nil
	}
	return nil, nil
}
