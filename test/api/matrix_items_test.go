package api_test

const (
	personalItemBody = `{"type":1,"name":"$enc","login":{},"folderId":"$folder"}`
	sharedItemBody   = `{"type":1,"name":"$enc","login":{},"organizationId":"$org","folderId":"$myFolder"}`
	placedItemBody   = `{"cipher":` + sharedItemBody + `,"collectionIds":["$collection"]}`
	attachmentBody   = `{"key":"$enc","fileName":"$enc","fileSize":4}`
	oneImported      = `"ciphers":[{"type":1,"name":"$enc","login":{}}],"folders":[{"id":"$myFolder","name":"$enc"}],` +
		`"folderRelationships":[{"key":0,"value":0}]`
)

// itemRules restate docs/teams/sharing.md.
var itemRules = []rule{
	// A member's own vault holds what they are granted. A role adds nothing.
	allow(grantees, noBody, "GET /api/ciphers/$item", "GET /api/ciphers/$item/details", "GET /api/ciphers/$item/full-details",
		"GET /api/ciphers/$item/attachment/$file", "PUT /api/ciphers/$item/archive", "PUT /api/ciphers/$item/unarchive"),
	allow(grantees, `{"folderId":"$myFolder","favorite":true}`, "PUT|POST /api/ciphers/$item/partial"),
	allow(grantees, `{"ids":["$item","$myItem"],"folderId":"$myFolder"}`, "PUT|POST /api/ciphers/move"),
	allow(grantees, `{"ids":["$item","$myItem"]}`, "PUT /api/ciphers/archive", "PUT /api/ciphers/unarchive"),
	allow(editors, sharedItemBody, "PUT|POST /api/ciphers/$item"),
	allow(editors, attachmentBody, "POST /api/ciphers/$item/attachment/v2"),
	allow(editors, noBody, "DELETE /api/ciphers/$item", "PUT|POST /api/ciphers/$item/delete", "PUT /api/ciphers/$item/restore",
		"DELETE /api/ciphers/$item/attachment/$file", "POST /api/ciphers/$item/attachment/$file/delete"),
	allow(editors, `{"ids":["$item","$myItem"]}`, "DELETE /api/ciphers", "PUT|POST /api/ciphers/delete",
		"PUT /api/ciphers/restore"),
	allow(movers, `{"collectionIds":["$spare"]}`, "PUT|POST /api/ciphers/$item/collections",
		"PUT|POST /api/ciphers/$item/collections_v2"),
	allow(anOwner, `{"collectionIds":["$locked"]}`, "PUT /api/ciphers/$item/collections"),

	// Clients call these from the vault and from the organization's screens.
	allow(editors|changeAll, noBody, "GET /api/ciphers/$item/attachment/$upload/renew"),
	allow(editors|changeAll, fileBody, "POST /api/ciphers/$item/attachment/$upload"),
	allow(editors|changeAll, placedItemBody, "POST /api/ciphers/create", "PUT|POST /api/ciphers/$myItem/share"),
	allow(editors|changeAll,
		`{"ciphers":[{"id":"$myItem","type":1,"name":"$enc","login":{},"organizationId":"$org"}],`+
			`"collectionIds":["$collection"]}`,
		"PUT|POST /api/ciphers/share"),
	allow(changeAll, sharedItemBody, "POST /api/ciphers").orRefusing("at least one collection"),
	allow(movers|changeAll, `{"organizationId":"$org","cipherIds":["$item"],"collectionIds":["$spare"]}`,
		"POST /api/ciphers/bulk-collections"),
	allow(changeAll, `{"organizationId":"$org","cipherIds":["$lockedItem"],"collectionIds":["$spare"]}`,
		"POST /api/ciphers/bulk-collections"),
	allow(allMembers, noBody, "GET /api/ciphers/organization-details/assigned?organizationId=$org"),

	// Administration
	allow(readAll, noBody, "GET /api/ciphers/organization-details?organizationId=$org",
		"GET /api/ciphers/$item/admin", "GET /api/ciphers/$item/attachment/$file/admin"),
	allow(changeAll, placedItemBody, "POST /api/ciphers/admin"),
	allow(changeAll, sharedItemBody, "PUT|POST /api/ciphers/$item/admin"),
	allow(changeAll, `{"key":"$enc","fileName":"$enc","fileSize":4,"adminRequest":true}`,
		"POST /api/ciphers/$item/attachment/v2"),
	allow(changeAll, `{"collectionIds":["$locked"]}`, "PUT|POST /api/ciphers/$item/collections-admin"),
	allow(changeAll, noBody, "DELETE /api/ciphers/$item/admin", "PUT|POST /api/ciphers/$item/delete-admin",
		"PUT /api/ciphers/$item/restore-admin",
		"DELETE /api/ciphers/$item/attachment/$file/admin", "POST /api/ciphers/$item/attachment/$file/delete-admin"),
	allow(changeAll, `{"organizationId":"$org","ids":["$item","$lockedItem"]}`,
		"DELETE /api/ciphers/admin", "PUT|POST /api/ciphers/delete-admin", "PUT /api/ciphers/restore-admin"),
	allow(changeAll, proofBody, "POST /api/ciphers/purge?organizationId=$org"),
	allow(aManager|leaders|withImportExport, noBody, "GET ~/export"),
	allow(aManager|changeAll|withImportExport,
		`{`+oneImported+`,"collections":[{"id":"$collection","name":"$enc"}],"collectionRelationships":[{"key":0,"value":0}]}`,
		"POST /api/ciphers/import-organization?organizationId=$org").droppingForeign(),
	allow(loggedIn, `[{"type":1107,"cipherId":"$item"},{"type":1602,"organizationId":"$org"}]`, "POST /events/collect").
		droppingForeign(),

	// No role reaches a member's personal items.
	allow(aMember, noBody, "GET|DELETE /api/ciphers/$personalItem", "PUT /api/ciphers/$personalItem/delete",
		"PUT /api/ciphers/$personalItem/restore",
		"PUT /api/ciphers/$personalItem/archive", "GET /api/ciphers/$personalItem/events",
		"GET|DELETE /api/ciphers/$personalItem/attachment/$personalFile",
		"GET /api/ciphers/$personalItem/attachment/$personalUpload/renew"),
	allow(aMember, personalItemBody, "PUT /api/ciphers/$personalItem", "PUT /api/ciphers/$personalItem/partial"),
	allow(aMember, personalItemBody, "POST /api/ciphers").orRefusing("folder does not exist"),
	allow(aMember, `{"cipher":`+personalItemBody+`}`, "POST /api/ciphers/create").orRefusing("folder does not exist"),
	allow(aMember, attachmentBody, "POST /api/ciphers/$personalItem/attachment/v2"),
	allow(aMember, fileBody, "POST /api/ciphers/$personalItem/attachment/$personalUpload"),
	allow(aMember, `{"ids":["$personalItem"]}`, "DELETE /api/ciphers", "PUT /api/ciphers/delete", "PUT /api/ciphers/move"),
	allow(aMember, `{"name":"$enc"}`, "GET|PUT|POST|DELETE /api/folders/$folder", "POST /api/folders/$folder/delete"),
	allow(aMember, `{"ids":["$folder"]}`, "DELETE /api/folders"),
	allow(loggedIn, `{`+oneImported+`}`, "POST /api/ciphers/import").droppingForeign(),
}
