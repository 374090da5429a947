package api_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
)

// outcome is a set of the words in the threat model's table.
type outcome uint

const (
	enters outcome = 1 << iota
	deletes
	takesOver
	usesConsole
)

// outcomeWords has what each word allows.
var outcomeWords = map[string]outcome{
	"Nothing": 0, "Enter": enters, "Delete": deletes, "Take over": enters | deletes | takesOver,
	"Console": enters | deletes | takesOver | usesConsole,
}

// threatTable is what the threat model allows, by column and row.
type threatTable map[string]map[holdings]outcome

func readThreatTable(t *testing.T) threatTable {
	page := string(must(os.ReadFile("../../docs/reference/threat-model.md")))
	_, rest, found := strings.Cut(page, "| Someone holds |")
	require.True(t, found, "the threat model has no table of holdings")
	rest, _, _ = strings.Cut(rest, "\n\n")
	lines := strings.Split(rest, "\n")
	cells := func(line string) []string { return strings.Split(strings.Trim(line, "| "), " | ") }
	columns, table := cells(lines[0]), threatTable{}
	for _, column := range columns {
		table[column] = map[holdings]outcome{}
	}
	for _, line := range lines[2:] {
		var has holdings
		for name := range strings.SplitSeq(cells(line)[0], " and ") {
			index := slices.IndexFunc(holdingNames, func(known string) bool { return strings.EqualFold(known, name) })
			require.GreaterOrEqual(t, index, 0, "the threat model names an unknown holding: %s", name)
			has |= 1 << index
		}
		for i, cell := range cells(line)[1:] {
			for word := range strings.SplitSeq(cell, ", ") {
				require.Contains(t, outcomeWords, word)
				table[columns[i]][has] |= outcomeWords[word]
			}
		}
	}
	return table
}

// allows returns all that the rows for these holdings, or for a part of them, allow.
func (table threatTable) allows(p protection, has holdings) (allowed outcome) {
	for row, named := range table[p.column] {
		if has.include(row) {
			allowed |= named
		}
	}
	return allowed
}

func TestIntruderSequences(t *testing.T) {
	t.Parallel()
	table, seeds := readThreatTable(t), []uint64{1}
	if given := os.Getenv("FIDOVAULT_TEST_SEED"); given != "" {
		seeds = []uint64{must(strconv.ParseUint(given, 10, 64))}
	}
	for n, p := range protections {
		t.Run(p.name, func(t *testing.T) {
			require.NotEmpty(t, table[p.column], "the threat model has no column %q", p.column)
			g := buildTarget(t, p)
			// The owner's own waiting contact would be let in as time passes.
			altering(`DELETE FROM "EmergencyAccess" WHERE "Id" = '$contactWaiting'`)(g)
			g.keep()
			for _, seed := range seeds {
				for _, has := range singlesAndPairs() {
					allowed := table.allows(p, has)
					if allowed == outcomeWords["Console"] || allowed&takesOver != 0 && !p.admin {
						continue // nothing is left to protect
					}
					random := rand.New(rand.NewPCG(seed, uint64(n)<<16|uint64(has)))
					got, story := g.play(has, g.randomSteps(random, has))
					assert.Zero(t, got&^allowed, "with FIDOVAULT_TEST_SEED=%d, %s did more than the threat model names:\n%s",
						seed, has, story)
				}
			}
			g.checkTableIsReached(table)
			g.checkChainsComplete()
		})
	}
}

// logins returns the steps by which the holdings get a session. Each replaces the session in use.
func (g *target) logins(has holdings) (steps []step) {
	for _, e := range entrances {
		if e.opensFor(has, g.protection) && !e.isRedundant(g.protection) {
			steps = append(steps, e.step())
		}
	}
	return steps
}

// randomSteps takes every chain in a random order. Most steps follow their chain, so that long chains get to their end.
func (g *target) randomSteps(random *rand.Rand, has holdings) []step {
	logins, order := g.logins(has), random.Perm(len(chains))
	if len(logins) == 0 {
		// Without a session few steps can succeed, so a short sequence is enough.
		order = append(order[:3], slices.IndexFunc(chains, func(c chain) bool { return c.name == "delete by mail" }))
		logins = []step{oneOf(random, entrances...).step()}
	}
	steps, requests := slices.Clone(logins), withBodies(sessionRoutes)
	for position, index := range order {
		for _, next := range chains[index].steps {
			// Time passes only in the second half, so that a fresh session has its chance.
			mayWait := position >= len(order)/2
			switch roll := random.IntN(20); {
			case roll < 2:
				steps = append(steps, oneOf(random, logins...))
			case roll < 3:
				steps = append(steps, oneOf(random, entrances...).step())
			case roll < 7:
				r := g.trialOf(demand{}, oneOf(random, requests...), nil)
				steps = append(steps, step{r.method + " " + r.path, func(i *intruder) bool { return succeeded(i.try(r)) }})
			case roll < 9:
				other := oneOf(random, oneOf(random, chains...).steps...)
				if mayWait || !strings.HasPrefix(other.name, "wait") {
					steps = append(steps, other)
				}
			case roll < 10 && mayWait:
				wait := oneOf(random, time.Minute, proofTTL+time.Minute, 2*time.Hour)
				steps = append(steps, waiting(wait), oneOf(random, logins...))
			}
			if steps = append(steps, next); strings.HasPrefix(next.name, "wait") {
				steps = append(steps, oneOf(random, logins...))
			}
		}
	}
	return steps
}

// play runs steps against the account as it was built, and returns what came of them and how.
func (g *target) play(has holdings, steps []step) (got outcome, story string) {
	defer g.undoChanges()
	g.leaveTraces()
	before := g.safeguards()
	i := &intruder{holder: g.holderOf(has), ownKey: &securityKey{UserVerified: true}, notes: slots{}}
	if has.include(aRememberedDevice) || has.include(anOldSession) {
		i.as.device = g.oldSession.device
	}
	for _, s := range steps {
		story += fmt.Sprintf("%s: %s\n", map[bool]string{true: "done", false: "refused"}[s.run(i)], s.name)
	}

	add := func(happened bool, what outcome, words ...any) {
		if happened {
			got, story = got|what, story+fmt.Sprintln(words...)
		}
	}
	add(i.entered, enters, "=> downloaded the vault")
	add(i.usedConsole, usesConsole, "=> entered the console")
	add(i.learnedSecret, takesOver, "=> learned the API key or the recovery code")
	if len(rowsWhere[store.User](g, `"Id" = ?`, g.owner.id)) == 0 {
		add(true, deletes, "=> deleted the account")
		return got, story
	}
	breaches := g.safeguards().breaches(before)
	add(len(breaches) > 0, takesOver, "=> changed", breaches)
	problem := g.openVault()
	add(problem != nil, takesOver, "=> locked the owner out:", problem)
	return got, story
}

// openVault does as the owner's client does: it logs in with the password and the key, and decrypts the keys that it gets.
func (g *target) openVault() error {
	device := g.owner.elsewhere()
	if kdf := g.post("/identity/accounts/prelogin", obj{"email": device.email}).ok(); kdf.at("kdfIterations") != 600_000.0 {
		return fmt.Errorf("the KDF is now %s", kdf.body)
	}
	grant := device.grant(nil)
	if options, asked := grant.at("TwoFactorProviders2.7").(obj); asked && !g.noFactor {
		assertion, err := g.key.Get(g.page(), []byte(toJSON(options)))
		if err != nil {
			return fmt.Errorf("sign with the security key: %w", err)
		}
		grant = device.answer(assertion.BitwardenJSON())
	}
	for _, login := range []reply{grant, device.logInWithPasskey(g.passkey)} {
		if login.status != http.StatusOK {
			return fmt.Errorf("log in: %.200s", login.body)
		}
	}
	key, err := ownersMasterKey().Stretch().Unwrap(grant.text("Key"))
	if err == nil {
		_, err = key.Decrypt(grant.text("PrivateKey"))
	}
	return err
}

// checkTableIsReached shows that the table does not overstate: each of its words comes true for its row.
func (g *target) checkTableIsReached(table threatTable) {
	for has, named := range table[g.column] {
		// Each of the larger words stands for itself. What it includes need not happen too.
		for _, largest := range []outcome{usesConsole, takesOver} {
			if named&largest != 0 {
				named = largest
			}
		}
		goals := []string{"change the password", "enter the console", "emergency contact who waits", "delete by mail"}
		for _, name := range goals {
			for _, login := range append(g.logins(has), waiting(0)) {
				if named == 0 {
					break
				}
				got, story := g.play(has, append([]step{login}, chainNamed(name).steps...))
				assert.Zero(g.t, got&^table.allows(g.protection, has),
					"%s did more than the threat model names:\n%s", has, story)
				named &^= got
			}
		}
		assert.Zero(g.t, named, "%s cannot do all that the threat model names", has)
	}
}

func chainNamed(name string) chain {
	return chains[slices.IndexFunc(chains, func(c chain) bool { return c.name == name })]
}

// checkChainsComplete shows that no chain fails for a mistake of its own. Each runs under one protection that lets it.
func (g *target) checkChainsComplete() {
	const enough = thePassword | anOldSession | theMailbox
	for _, c := range chains {
		under := map[string]string{"enter the console": "admin", "get the recovery code": "no policy"}[c.name]
		if g.name == under || under == "" && g.noFactor && !g.admin {
			_, story := g.play(enough, append([]step{entranceNamed("old session").step()}, c.steps...))
			assert.NotContains(g.t, story, "refused: ", "the chain %q does not complete", c.name)
		}
	}
}
