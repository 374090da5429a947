package api_test

import (
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/store"
)

// login is the body of one of the organization's items.
func (o *team) login(changes obj) obj { return loginItem(with(obj{"organizationId": o.id}, changes)) }

// into is the body that creates or shares an item in collections.
func (o *team) into(changes obj, collections ...string) obj {
	return obj{"cipher": o.login(changes), "collectionIds": append([]string{}, collections...)}
}

// addShared has the owner make an item in these collections, or in none.
func (o *team) addShared(collections ...string) string {
	o.server.t.Helper()
	return o.owner.post(ciphers+"/admin", o.into(nil, collections...)).ok().text("id")
}

// joinAt signs up a plain member with a grant to the first collection.
func (o *team) joinAt(name string, l level) *teammate {
	member := o.join(name, store.RoleUser)
	o.grant(o.collectionID, member, l)
	return member
}

// placesOf returns all collections of an item.
func (o *team) placesOf(item string) []any {
	return o.owner.get(ciphers + "/" + item + "/admin").ok().list("collectionIds")
}

// requireLogged requires that some requests add exactly these entries to the audit log, and make the owner's clients sync.
func (o *team) requireLogged(requests func(), want ...audit.Type) {
	o.server.t.Helper()
	revision := func() store.Organization {
		return *must(store.One[store.Organization](o.server.Core.DB.Read(o.server.t.Context()).
			Where(`"Id" = ?`, o.id), store.ErrNotFound))
	}
	before, known := revision(), len(o.logged())
	requests()
	var got []audit.Type
	for _, kind := range o.logged()[known:] {
		got = append(got, audit.Type(kind))
	}
	require.ElementsMatch(o.server.t, want, got)
	require.True(o.server.t, revision().RevisionDate.After(before.RevisionDate))
}

func (u *user) syncedIDs() []any { return u.sync().pluck("ciphers", "id") }

func inCollections(ids ...string) obj { return obj{"collectionIds": append([]string{}, ids...)} }
