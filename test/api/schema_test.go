package api_test

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// The mobile apps parse replies into fixed models, and fail the sync or drop the entry when one does not fit.
// The models here follow those of Bitwarden's Android app (network/…/model), and are stricter where iOS or the
// web clients are.

var (
	datePattern = regexp.MustCompile(`^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{6}Z$`)
	uuidPattern = regexp.MustCompile(`^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)
)

// kind returns what is wrong with a JSON value.
type kind func(path string, value any) (faults []string)

func when(what string, fits func(any) bool) kind {
	return func(path string, value any) []string {
		if fits(value) {
			return nil
		}
		return []string{fmt.Sprintf("%s is %.80s, not %s", path, toJSON(value), what)}
	}
}

func matching(what string, pattern *regexp.Regexp) kind {
	return when(what, func(value any) bool { text, ok := value.(string); return ok && pattern.MatchString(text) })
}

func between(least, most float64) kind {
	return when(fmt.Sprintf("a whole number from %.0f to %.0f", least, most), func(value any) bool {
		number, ok := value.(float64)
		return ok && number == math.Trunc(number) && number >= least && number <= most
	})
}

var (
	aString = matching("text", regexp.MustCompile(`.`))
	aDate   = matching("a date", datePattern)
	anID    = matching("a UUID", uuidPattern)
	anInt   = between(0, math.MaxInt32)
	aBool   = when("a boolean", func(value any) bool { _, ok := value.(bool); return ok })
)

func maybe(inner kind) kind {
	return func(path string, value any) []string {
		if value == nil {
			return nil
		}
		return inner(path, value)
	}
}

func listOf(inner kind) kind {
	return func(path string, value any) (faults []string) {
		list, ok := value.([]any)
		if !ok {
			return []string{path + " is not a list"}
		}
		for i, entry := range list {
			faults = append(faults, inner(fmt.Sprint(path, ".", i), entry)...)
		}
		return faults
	}
}

// members maps names, several to a key if they are of one kind, to what they must be.
type members map[string]kind

func model(want members) kind {
	return func(path string, value any) (faults []string) {
		object, ok := value.(obj)
		if !ok {
			return []string{path + " is not an object"}
		}
		for names, inner := range want {
			for name := range strings.FieldsSeq(names) {
				faults = append(faults, inner(path+"."+name, object[name])...)
			}
		}
		return faults
	}
}

func pageOf(entry kind) kind {
	return model(members{"data": listOf(entry), "object": matching(`"list"`, regexp.MustCompile(`^list$`)),
		"continuationToken": maybe(aString)})
}

// conventions finds keys that are not camelCase and dates in another format, anywhere in a reply.
func conventions(path string, value any) (faults []string) {
	switch value := value.(type) {
	case []any:
		return listOf(conventions)(path, value)
	case obj:
		for name, member := range value {
			if name != "" && (strings.ToLower(name[:1]) != name[:1] || strings.Contains(name, "_")) {
				faults = append(faults, path+"."+name+" is not camelCase")
			}
			if strings.HasSuffix(name, "Date") && !strings.HasPrefix(fmt.Sprint(member), "2.") {
				faults = append(faults, maybe(aDate)(path+"."+name, member)...)
			}
			faults = append(faults, conventions(path+"."+name, member)...)
		}
	}
	return faults
}

func (r reply) fits(want kind) reply {
	r.t.Helper()
	faults := want("reply", r.at(""))
	if strings.Contains(r.request, " /api/") {
		faults = append(faults, conventions("reply", r.at(""))...)
	}
	assert.Empty(r.t, faults, r.request)
	return r
}

var (
	accountKeysModel = model(members{"publicKeyEncryptionKeyPair": model(members{"wrappedPrivateKey publicKey": aString})})
	kdfModel         = model(members{"kdfType": between(0, 1), "iterations": anInt, "memory parallelism": maybe(anInt)})

	loginModel = model(members{
		"access_token token_type Key PrivateKey": aString, "expires_in KdfIterations": anInt, "Kdf": between(0, 1),
		"KdfMemory KdfParallelism": maybe(anInt), "ForcePasswordReset ResetMasterPassword": aBool,
		"AccountKeys":          accountKeysModel,
		"MasterPasswordPolicy": model(nil),
		"UserDecryptionOptions": model(members{"HasMasterPassword": aBool, "MasterPasswordUnlock": model(members{
			"Salt MasterKeyEncryptedUserKey MasterKeyWrappedUserKey": aString,
			"Kdf": model(members{"KdfType": between(0, 1), "Iterations": anInt, "Memory Parallelism": maybe(anInt)}),
		})}),
	})

	profileModel = model(members{
		"id": anID, "creationDate": aDate, "email key privateKey securityStamp": aString,
		"name avatarColor culture": maybe(aString),
		"emailVerified premium premiumFromOrganization forcePasswordReset twoFactorEnabled usesKeyConnector": aBool,
		"accountKeys": accountKeysModel, "organizations providers providerOrganizations": listOf(model(nil)),
	})

	folderModel = model(members{"id": anID, "name": aString, "revisionDate": aDate})

	itemModel = model(members{
		"id": anID, "type": between(1, 8), "reprompt": between(0, 1), "name": aString, "notes key data": maybe(aString),
		"favorite edit viewPassword organizationUseTotp": aBool, "permissions": model(members{"delete restore": aBool}),
		"creationDate revisionDate": aDate, "deletedDate archivedDate": maybe(aDate),
		"folderId organizationId encryptedFor": maybe(anID),
		"collectionIds":                        listOf(anID), "attachments": maybe(listOf(model(nil))),
		"fields": maybe(listOf(model(members{"type": between(0, 3), "linkedId": maybe(anInt),
			"name value": maybe(aString)}))),
		"passwordHistory": maybe(listOf(model(members{"password": aString, "lastUsedDate": aDate}))),
		"secureNote":      maybe(model(members{"type": between(0, 0)})),
		"sshKey":          maybe(model(members{"privateKey publicKey keyFingerprint": aString})),
		"card identity bankAccount driversLicense passport": maybe(model(nil)),
		"login": maybe(model(members{
			"username password totp uri": maybe(aString), "passwordRevisionDate": maybe(aDate),
			"autofillOnPageLoad": maybe(aBool),
			"uris":               maybe(listOf(model(members{"uri uriChecksum": maybe(aString), "match": maybe(between(0, 5))}))),
			"fido2Credentials": maybe(listOf(model(members{
				"credentialId keyValue rpId counter discoverable": aString, "creationDate": aDate,
			}))),
		})),
	})

	domainsModel = model(members{
		"equivalentDomains":       listOf(listOf(aString)),
		"globalEquivalentDomains": listOf(model(members{"type": anInt, "excluded": aBool, "domains": listOf(aString)})),
	})

	syncModel = model(members{
		"profile": profileModel, "folders": listOf(folderModel), "ciphers": listOf(itemModel), "domains": domainsModel,
		"collections policies sends": listOf(model(nil)),
		"userDecryption": model(members{"masterPasswordUnlock": model(members{
			"kdf": kdfModel, "salt masterKeyEncryptedUserKey masterKeyWrappedUserKey": aString,
		})}),
	})
)

func TestTheModelsCatchWhatAndroidWould(t *testing.T) {
	folder := obj{"id": "0198c7a0-0000-7000-8000-000000000000", "name": "2.x", "revisionDate": someDate}
	assert.Empty(t, folderModel("", folder))
	for _, change := range []obj{{"id": nil}, {"id": "1"}, {"revisionDate": "2026-08-20T12:00:00.123456789Z"}} {
		assert.Len(t, folderModel("", with(folder, change)), 1)
	}
	assert.Len(t, conventions("", []any{obj{"Name": 1, "inner": obj{"creationDate": "2026-08-20"}}}), 2)
}
