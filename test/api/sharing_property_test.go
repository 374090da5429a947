package api_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
)

// seenItem is what a sync says of a shared item.
type seenItem struct {
	Organization               string
	Collections                []string
	Edit, ViewPassword, Delete bool
}

// rightsModel restates the rules without any of the server's code: for each user, a list of grants that count.
type rightsModel struct {
	grants map[*user]map[string][]level
	items  []modelItem
}

type modelItem struct {
	id, organization string
	collections      []string
	onlyManagers     bool // may delete it
}

func (m *rightsModel) vaultOf(u *user) map[string]seenItem {
	vault := map[string]seenItem{}
	for _, item := range m.items {
		seen := seenItem{Organization: item.organization}
		for _, collection := range item.collections {
			for _, l := range m.grants[u][collection] {
				seen.Collections = append(seen.Collections, collection)
				seen.Edit = seen.Edit || !l.readOnly
				seen.ViewPassword = seen.ViewPassword || !l.hidePasswords
				seen.Delete = seen.Delete || l.manage || !l.readOnly && !item.onlyManagers
			}
		}
		if slices.Sort(seen.Collections); seen.Collections != nil {
			seen.Collections = slices.Compact(seen.Collections)
			vault[item.id] = seen
		}
	}
	return vault
}

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func someOf[T any](random *rand.Rand, choices []T, oneIn int) []T {
	return slices.DeleteFunc(slices.Clone(choices), func(T) bool { return random.IntN(oneIn) != 0 })
}

// addRandomTeam makes the same organization on the server and in the model.
func (m *rightsModel) addRandomTeam(random *rand.Rand, founder *user, users []*user) {
	o, onlyManagers := founder.foundTeam(), random.IntN(2) == 0
	collections := []string{o.collectionID, o.addCollection(), o.addCollection(), o.addCollection(), o.addCollection()}
	for range 8 {
		placed := someOf(random, collections, 3)
		m.items = append(m.items, modelItem{o.addShared(placed...), o.id, placed, onlyManagers})
	}
	o.set(store.Columns{"LimitItemDeletion": onlyManagers, "AdminsReachAll": random.IntN(2) == 0})

	var members []*teammate
	counts := map[*teammate]bool{}
	anyLevel := func() level { return oneOf(random, canView, canViewHidden, canEdit, canEditHidden, canManage) }
	note := func(member *teammate, collection string, l level) {
		if counts[member] {
			m.grants[member.user][collection] = append(m.grants[member.user][collection], l)
		}
	}
	for _, u := range users[random.IntN(2):] {
		state := oneOf(random, isInvited, isAccepted, isRevoked, isConfirmed, isConfirmed, isConfirmed, isConfirmed)
		role := oneOf(random, store.RoleOwner, store.RoleAdmin, store.RoleUser, store.RoleCustom)
		member := o.addMember(u, role, state, access.Permission(random.Int64())&access.Customizable)
		members, counts[member] = append(members, member), state == isConfirmed
		for _, collection := range someOf(random, collections, 4) {
			l := anyLevel()
			o.grant(collection, member, l)
			note(member, collection, l)
		}
	}
	for range 3 {
		grouped := someOf(random, members, 3)
		group := o.addGroup(grouped...)
		for _, collection := range someOf(random, collections, 3) {
			l := anyLevel()
			o.grantGroup(collection, group, l)
			for _, member := range grouped {
				note(member, collection, l)
			}
		}
	}
}

func readSeenItem(item any) seenItem {
	seen := seenItem{
		Organization: dig(item, "organizationId").(string), Edit: dig(item, "edit").(bool),
		ViewPassword: dig(item, "viewPassword").(bool), Delete: dig(item, "permissions.delete").(bool),
	}
	for _, id := range dig(item, "collectionIds").([]any) {
		seen.Collections = append(seen.Collections, id.(string))
	}
	slices.Sort(seen.Collections)
	return seen
}

func TestSharedSyncAgreesWithAPlainModelOfTheRights(t *testing.T) {
	s := start(t)
	founder, model := s.signUp("founder"), &rightsModel{grants: map[*user]map[string][]level{}}
	var users []*user
	for i := range 6 {
		users = append(users, s.signUp(fmt.Sprint("user", i)))
		model.grants[users[i]] = map[string][]level{}
	}
	mixes := map[[3]bool]bool{}
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 0))
		model.addRandomTeam(random, founder, users)
		for _, u := range users {
			want, got, synced := model.vaultOf(u), map[string]seenItem{}, u.sync()
			items := synced.list("ciphers")
			for _, item := range items {
				seen := readSeenItem(item)
				got[dig(item, "id").(string)], mixes[[3]bool{seen.Edit, seen.ViewPassword, seen.Delete}] = seen, true
			}
			require.Equal(t, want, got, "seed %d, %s", seed, u.email)
			require.Len(t, items, len(want))

			collections := synced.list("collections")
			require.Len(t, collections, len(model.grants[u]))
			for _, collection := range collections {
				levels := model.grants[u][dig(collection, "id").(string)]
				require.Subset(t, collection, obj{
					"readOnly":      !slices.ContainsFunc(levels, func(l level) bool { return !l.readOnly }),
					"hidePasswords": !slices.ContainsFunc(levels, func(l level) bool { return !l.hidePasswords }),
					"manage":        slices.Contains(levels, canManage),
				})
			}

			// Single items are found by other queries than a sync's.
			id := oneOf(random, model.items...).id
			if seen, visible := want[id]; visible {
				require.Equal(t, seen, readSeenItem(u.item(id).ok().at("")))
			} else {
				u.item(id).is(http.StatusNotFound)
			}
		}
	}
	require.Len(t, mixes, 6, "the seeds must reach every mix of rights that can exist")
}
