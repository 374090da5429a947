package access

import (
	"slices"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

var (
	errUnknownCollection = httpx.NotFound("Collection")
	errNeedsCollection   = httpx.Invalid("An organization's item must be in at least one collection.")
	errRaisesRights      = httpx.Invalid(
		"That would give you more rights to the item than you have. Ask someone who manages it.").Coded("forbidden")
)

// CheckPlacement checks that the user may put new items into these distinct collections of an organization, and returns
// how such an item then appears to them.
func (a *ItemAuthorizer) CheckPlacement(organization uuid.UUID, collections []uuid.UUID) (Item, error) {
	member, err := a.Member(organization)
	if err != nil {
		return Item{}, err
	}
	if len(collections) == 0 && !member.managesUnassigned() {
		return Item{}, errNeedsCollection
	}
	item := Item{Member: member}
	a.setCollections(&item, collections)
	if item.rights == 0 {
		item.rights = a.effectiveRights(member, collections) // an admin creates an item for others, and will not sync it
	}
	return item, a.checkWritable(member, collections)
}

// CheckImport checks that a member may import into existing collections, make new ones, and leave items in none.
func (a *ItemAuthorizer) CheckImport(member *Member, existing []uuid.UUID, creates, leavesUnassigned bool) error {
	unmanaged := func(id uuid.UUID) bool { return !a.effectiveRights(member, []uuid.UUID{id}).Has(Manage) }
	switch {
	case member.Can(AccessImportExport):
		return nil
	case leavesUnassigned && !member.managesUnassigned():
		return errNeedsCollection
	case creates && !member.MayCreateCollections(), slices.ContainsFunc(existing, unmanaged):
		return ErrForbidden
	}
	return nil
}

// Difference turns the collections that a client wants an item in into those to add and to remove. Clients leave
// out what they cannot see or change, and the item stays there.
func (a *ItemAuthorizer) Difference(item *Item, wanted []uuid.UUID) (add, remove []uuid.UUID) {
	for _, id := range item.Collections {
		if !slices.Contains(wanted, id) && a.effectiveRights(item.Member, []uuid.UUID{id}).Has(Edit) {
			remove = append(remove, id)
		}
	}
	return Without(wanted, item.Collections), remove
}

// CheckCollectionChange checks a change to the collections of an organization's items, and returns them as they will be.
// The user must be able to see an item's passwords, since more people may get access, and must gain no rights.
func (a *ItemAuthorizer) CheckCollectionChange(member *Member, items []Item, add, remove []uuid.UUID) ([]Item, error) {
	if slices.ContainsFunc(items, func(item Item) bool { return item.Member != member }) {
		return nil, ErrNoItem
	}
	if err := a.checkWritable(member, slices.Concat(add, remove)); err != nil {
		return nil, err
	}
	moved := slices.Clone(items)
	for i, item := range items {
		placed := append(Without(item.Placed, remove), Without(add, item.Placed)...)
		switch before := a.effectiveRights(member, item.Placed); {
		case !before.Has(Edit | SeePasswords):
			return nil, ErrForbidden
		case len(placed) == 0 && !member.managesUnassigned():
			return nil, errNeedsCollection
		case !before.Has(a.effectiveRights(member, placed)):
			return nil, errRaisesRights
		}
		a.setCollections(&moved[i], placed)
	}
	return moved, nil
}

func (a *ItemAuthorizer) checkWritable(member *Member, collections []uuid.UUID) error {
	if err := CheckIDs[store.Collection](a.tx, member, collections, errUnknownCollection); err != nil {
		return err
	}
	for _, id := range collections {
		switch rights := a.effectiveRights(member, []uuid.UUID{id}); {
		case rights == 0:
			return errUnknownCollection
		case !rights.Has(Edit):
			return ErrForbidden
		}
	}
	return nil
}

// Without returns a new list of the ids that are not among others.
func Without(ids, others []uuid.UUID) []uuid.UUID {
	return slices.DeleteFunc(slices.Clone(ids), func(id uuid.UUID) bool { return slices.Contains(others, id) })
}
