package faults_test

import (
	"net/http"
	"slices"
	"strconv"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
)

type organization struct {
	*account
	id, path string
}

func (a *account) foundOrganization() reply {
	return a.post("/api/organizations", obj{"name": "Acme", "key": must(keyPair().Wrap(userKey)), "keys": keyPair()})
}

func (a *account) organization() organization {
	a.t.Helper()
	id := a.foundOrganization().ok().text("id")
	return organization{a, id, "/api/organizations/" + id}
}

func (o organization) inviteAll(emails []string) reply {
	return o.post(o.path+"/users/invite", obj{"type": 2, "emails": emails})
}

func (o organization) invite(n int) reply {
	return o.inviteAll(times(n, func(int) string { return uuid.NewString() + "@example.com" }))
}

func (o organization) invited(n int) []string {
	o.t.Helper()
	return ids(decode[struct{ Data []entry }](o.invite(n).ok()).Data)
}

func (o organization) importAll(body obj) reply {
	return o.post("/api/ciphers/import-organization?organizationId="+o.id, body)
}

func (o organization) collections(n int) []string {
	o.t.Helper()
	o.importAll(obj{"collections": named(n)}).ok()
	return ids(o.sync().Collections)
}

// share moves personal items into collections.
func (o organization) share(items []entry, collections []string) reply {
	return o.put(itemsPath+"/share", obj{"collectionIds": collections, "ciphers": times(len(items), func(i int) obj {
		return item(obj{"id": items[i].ID, "organizationId": o.id, "lastKnownRevisionDate": items[i].RevisionDate})
	})})
}

func inOrganization(prepare func(p *process, o organization) attempt) func(*process, *account) attempt {
	return func(p *process, a *account) attempt { return prepare(p, a.organization()) }
}

// seed adds n rows to one of the organization's tables. columns and values are those besides its two ids.
func (p *process) seed(o organization, n int, table, columns, values string) {
	p.t.Helper()
	p.exec(`WITH RECURSIVE seed(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM seed WHERE n < ?)
		INSERT INTO "`+table+`" ("Id", "OrganizationId", `+columns+`)
		SELECT printf('00000000-0000-4000-8000-%012d', n), ?, `+values+` FROM seed`, n, o.id)
}

func TestLimitsOfAnOrganization(t *testing.T) {
	tryLimits(t, []limit{
		{name: "organizations owned", most: 100, says: "100 organizations", prepare: func(_ *process, a *account) attempt {
			return upTo(func(int) reply { return a.foundOrganization() })
		}},
		{name: "addresses in an invitation", most: 100, says: "1 to 100",
			prepare: inOrganization(func(_ *process, o organization) attempt {
				return o.invite
			})},
		{name: "members", most: 10_000, says: "10000 members", prepare: inOrganization(func(p *process, o organization) attempt {
			p.seed(o, 9998, "Membership",
				`"Email", "Role", "Permissions", "Status", "Revoked", `+
					`"OrganizationKey", "RecoveryKey", "ExternalId", "CreationDate", "RevisionDate"`,
				`n || '@example.com', 2, 0, 0, FALSE, '', '', '', datetime(), datetime()`)
			return after(9999, upTo(func(int) reply { return o.invite(1) }))
		})},
		{name: "collections", most: 10_000, says: "10000 collections",
			prepare: inOrganization(func(p *process, o organization) attempt {
				p.seed(o, 9999, "Collection", `"Name", "ExternalId"`, `'`+secret+`', ''`)
				return after(9999, upTo(func(int) reply { return o.post(o.path+"/collections", obj{"name": secret}) }))
			})},
		{name: "groups", most: 2000, says: "2000 groups", prepare: inOrganization(func(p *process, o organization) attempt {
			p.seed(o, 1999, "Group", `"Name", "ExternalId"`, `'Group ' || n, ''`)
			return after(1999, upTo(func(int) reply { return o.post(o.path+"/groups", obj{"name": "Group"}) }))
		})},
		{name: "collections in an import", most: 2000, says: "2000 collections",
			prepare: inOrganization(func(_ *process, o organization) attempt {
				return func(n int) reply { return o.importAll(obj{"collections": named(n)}) }
			})},
		{name: "ids in a bulk request", most: 1000, says: "1 to 1000",
			prepare: inOrganization(func(_ *process, o organization) attempt {
				all := o.collections(1001)
				return func(n int) reply { return o.do(http.MethodDelete, o.path+"/collections", obj{"ids": all[:n]}) }
			})},
		{name: "collections of an item", most: 1000, says: "1000 collections",
			prepare: inOrganization(func(_ *process, o organization) attempt {
				all := o.collections(1001)
				return func(n int) reply {
					return o.post(itemsPath+"/create", obj{"cipher": item(obj{"organizationId": o.id}), "collectionIds": all[:n]})
				}
			})},
		{name: "grants of 1,000 collections", most: 100, says: "100000 grants", memory: largeCap,
			prepare: inOrganization(func(_ *process, o organization) attempt {
				all, members := o.collections(1000), slices.Concat(o.invited(100), o.invited(1))
				return func(n int) reply {
					return o.post(o.path+"/collections/bulk-access",
						obj{"collectionIds": all, "users": times(n, func(i int) obj { return obj{"id": members[i]} })})
				}
			})},
		{name: "items moved into 1,000 collections", most: 200, says: "at most 200000", memory: largeCap,
			prepare: inOrganization(func(_ *process, o organization) attempt {
				items, all := o.fill(201).Ciphers, o.collections(1000)
				return func(n int) reply { return o.share(items[:n], all) }
			})},
		{name: "items moved", most: 50_000, says: "50000 items", memory: largeCap,
			prepare: inOrganization(func(_ *process, o organization) attempt {
				items, one := o.fill(50_001).Ciphers, o.collections(1)
				return func(n int) reply { return o.share(items[:n], one) }
			})},
		{name: "page of events", most: 500, says: "1 to 500", prepare: inOrganization(func(_ *process, o organization) attempt {
			o.collections(501)
			return func(n int) reply {
				page := o.get(o.path + "/events?limit=" + strconv.Itoa(n))
				if page.succeeded() {
					assert.Equal(o.t, n, len(decode[struct{ Data []obj }](page).Data))
				}
				return page
			}
		})},
	})
}
