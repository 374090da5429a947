package vaultwarden

import (
	"fmt"
	"strings"
	"time"
	"unicode"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/store"
)

// plan is the source as our rows. Ids stay the same, so that links to Sends and API keys keep working.
// SQLite did not enforce Vaultwarden's foreign keys, so a row whose parent is not in the plan is skipped.
type plan struct {
	*core.Core
	providers Providers
	opts      Options
	from      *source
	now       time.Time

	users         keyed[store.User]
	devices       []store.Device
	domainRules   []store.DomainRules
	ssoLinks      []store.SsoLink
	keys          []store.Fido2Key
	factors       []func(tx *gorm.DB) error
	contacts      []store.EmergencyAccess
	folders       keyed[store.Folder]
	items         keyed[store.Cipher]
	preferences   []store.ItemPreference
	files         []file
	attachments   []store.Attachment
	sends         []store.Send
	organizations keyed[store.Organization]
	members       keyed[store.Membership]
	collections   keyed[store.Collection]
	groups        keyed[store.Group]
	groupMembers  []store.GroupMember
	memberGrants  []store.CollectionMember
	groupGrants   []store.CollectionGroup
	inCollection  []store.CollectionCipher
	policies      []store.Policy
	events        []store.Event

	// emails also has the accounts that are not imported.
	emails         map[uuid.UUID]string
	skipped, notes []string
	unreadable     error
}

func newPlan(base *core.Core, providers Providers, from *source, opts Options) *plan {
	p := &plan{Core: base, providers: providers, opts: opts, from: from, now: base.DB.Now(), emails: map[uuid.UUID]string{}}
	if from.schema > knownSchema {
		p.note("The database is from a Vaultwarden newer than 1.37. Data that newer versions added is not imported or listed.")
	}
	for _, step := range []func(){
		p.planUsers, p.planDevices, p.planSSOLinks, p.planFactors, p.planContacts,
		p.planOrganizations, p.planMembers, p.planGroups, p.planGrants, p.planPolicies, p.planEvents,
		p.planFolders, p.planItems, p.planPreferences, p.planCollectionItems, p.planAttachments, p.planSends,
	} {
		step()
	}
	return p
}

func (p *plan) skip(format string, args ...any) {
	p.skipped = append(p.skipped, fmt.Sprintf(format, args...))
}

func (p *plan) note(format string, args ...any) {
	p.notes = append(p.notes, fmt.Sprintf(format, args...))
}

// nameOf names an account or an organization for the operator.
func (p *plan) nameOf(id uuid.UUID) string {
	if organization := p.organizations.get(id); organization != nil {
		return fmt.Sprintf("the organization %q", organization.Name)
	}
	if email, known := p.emails[id]; known {
		return line(email, maxLine)
	}
	return "nobody"
}

func (p *plan) report() *Report {
	return &Report{Skipped: p.skipped, Notes: p.notes, Imported: []Count{
		{"account", len(p.users.rows)}, {"item", len(p.items.rows)}, {"folder", len(p.folders.rows)},
		{"attachment", len(p.attachments)}, {"Send", len(p.sends)}, {"security key", len(p.keys)},
		{"other second factor", len(p.factors)}, {"emergency contact", len(p.contacts)},
		{"organization", len(p.organizations.rows)}, {"member", len(p.members.rows)}, {"collection", len(p.collections.rows)},
		{"group", len(p.groups.rows)}, {"policy", len(p.policies)}, {"event", len(p.events)},
	}}
}

// keyed is rows in the source's order, which can be found by id.
type keyed[Row any] struct {
	rows  []Row
	index map[uuid.UUID]int
}

func (k *keyed[Row]) add(id uuid.UUID, row Row) {
	if k.index == nil {
		k.index = map[uuid.UUID]int{}
	}
	k.index[id], k.rows = len(k.rows), append(k.rows, row)
}

// get returns nil, or a pointer that holds until the next add.
func (k *keyed[Row]) get(id uuid.UUID) *Row {
	if at, found := k.index[id]; found {
		return &k.rows[at]
	}
	return nil
}

// maxLine is a length in characters that fits every column of names, even if each takes two UTF-16 units.
const maxLine = 100

// line makes text that Vaultwarden took unchecked fit one of our columns.
func line(text string, length int) string {
	runes := []rune(strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)))
	return string(runes[:min(len(runes), length)])
}

// instant is a time as we store it. Vaultwarden's are in UTC, and say no zone.
func instant(t time.Time) time.Time { return t.UTC().Truncate(time.Microsecond) }

func optionalInstant(t *time.Time) *time.Time {
	if t == nil {
		return nil
	}
	return new(instant(*t))
}
