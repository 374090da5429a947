//go:build unix

package bench_test

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
	"runtime"
	"runtime/metrics"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

// joinTeam makes the account one of an organization's members, and gives that items, every tenth in two collections.
// The account has all collections: half through its group, half directly. Each other member is in one of 50 groups
// with a tenth of the collections, and has five of their own.
func (a *account) joinTeam(members, collections, items int) {
	db := a.server.Core.DB
	user, err := db.UserByEmail(a.tb.Context(), "bench@example.com")
	require.NoError(a.tb, err)
	org, now := uuid.New(), db.Now()
	var (
		users       []store.User
		memberships []store.Membership
		groups      []store.Group
		grouped     []store.GroupMember
		named       []store.Collection
		direct      []store.CollectionMember
		byGroup     []store.CollectionGroup
	)
	for range collections {
		named = append(named, store.Collection{ID: uuid.New(), OrganizationID: org, Name: a.encrypt(20)})
	}
	for g := range 1 + 50 {
		groups = append(groups, store.Group{ID: uuid.New(), OrganizationID: org, Name: "Group"})
		for c, collection := range named {
			if g == 0 && c%2 == 0 || g > 0 && c%10 == g%10 {
				byGroup = append(byGroup,
					store.CollectionGroup{GroupID: groups[g].ID, CollectionID: collection.ID, OrganizationID: org})
			}
		}
	}
	for m := range members {
		member, group := *user, groups[0]
		if m > 0 {
			member.ID, member.Email, group = uuid.New(), fmt.Sprintf("member%d@example.com", m), groups[1+m%50]
			users = append(users, member)
		}
		id := uuid.New()
		memberships = append(memberships, store.Membership{
			ID: id, OrganizationID: org, UserID: &member.ID, Email: member.Email, Role: store.RoleAdmin,
			Status:       store.MemberConfirmed,
			CreationDate: now, RevisionDate: now,
		})
		grouped = append(grouped, store.GroupMember{MembershipID: id, GroupID: group.ID, OrganizationID: org})
		for c, collection := range named {
			if m == 0 && c%2 == 1 || m > 0 && c%100 == m%100 {
				direct = append(direct,
					store.CollectionMember{MembershipID: id, CollectionID: collection.ID, OrganizationID: org})
			}
		}
	}
	require.NoError(a.tb, db.Write(a.tb.Context(), func(tx *gorm.DB) error {
		return cmp.Or(
			tx.Create(&store.Organization{ID: org, Name: "Team", CreationDate: now, RevisionDate: now}).Error,
			store.Insert(tx, users), store.Insert(tx, memberships), store.Insert(tx, groups), store.Insert(tx, grouped),
			store.Insert(tx, named), store.Insert(tx, direct), store.Insert(tx, byGroup))
	}))

	for batch := range slices.Chunk(make([]struct{}, items), 10_000) {
		var listed, placing []object
		for _, collection := range named {
			listed = append(listed, object{"id": collection.ID, "name": collection.Name})
		}
		for i := range batch {
			if placing = append(placing, object{"key": i, "value": i % collections}); i%10 == 0 {
				placing = append(placing, object{"key": i, "value": (i + 1) % collections})
			}
		}
		body := a.logins(len(batch))
		body["collections"], body["collectionRelationships"] = listed, placing
		a.post("/api/ciphers/import-organization?organizationId="+org.String(), body)
	}
}

func TestSharedSyncTakesAFixedNumberOfQueries(t *testing.T) {
	a := newAccount(t)
	a.joinTeam(1, 1, 1)
	_, whenSmall := a.checkedSync(1)
	a.joinTeam(1, 220, 250)
	_, whenLarge := a.checkedSync(251)
	require.Equal(t, whenSmall, whenLarge)
}

// BenchmarkSharedSync syncs 10,000 shared items and as many personal ones in turn, so that a busy machine slows both alike.
func BenchmarkSharedSync(b *testing.B) {
	const items = 10_000
	personal, member := newAccount(b), newAccount(b)
	personal.post("/api/ciphers/import", personal.logins(items))
	member.joinTeam(1000, 500, items)
	var wall, cpu [2]time.Duration
	var sizes [2]int64
	accounts := []*account{personal, member}
	for i, a := range accounts {
		sizes[i], _ = a.checkedSync(items)
	}
	for b.Loop() {
		for i, a := range accounts {
			started, used := time.Now(), cpuTime(b)
			require.Equal(b, sizes[i], a.call(http.MethodGet, "/api/sync", nil, io.Discard))
			wall[i], cpu[i] = wall[i]+time.Since(started), cpu[i]+cpuTime(b)-used
		}
	}
	b.ReportMetric(cpu[0].Seconds()*1000/float64(b.N), "personal-cpu-ms")
	b.ReportMetric(cpu[1].Seconds()*1000/float64(b.N), "shared-cpu-ms")
	b.ReportMetric(float64(cpu[1])/float64(cpu[0]), "cpu-ratio")
	b.ReportMetric(float64(wall[1])/float64(wall[0]), "time-ratio")
}

// cpuTime is what this process, server and client together, has used.
func cpuTime(tb testing.TB) time.Duration {
	var usage syscall.Rusage
	require.NoError(tb, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// heapWatcher discards a reply, and notes the largest heap that it sees meanwhile.
type heapWatcher struct{ peak uint64 }

func (w *heapWatcher) Write(data []byte) (int, error) {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	w.peak = max(w.peak, sample[0].Value.Uint64())
	return len(data), nil
}

// BenchmarkSharedSyncMemory reports the Go heap, garbage included, while 100,000 shared items are synced.
func BenchmarkSharedSyncMemory(b *testing.B) {
	a, watcher := newAccount(b), new(heapWatcher)
	a.joinTeam(1000, 500, 100_000)
	size, _ := a.checkedSync(100_000)
	runtime.GC()
	runtime.GC() // the second empties the pools that the import filled
	for b.Loop() {
		require.Equal(b, size, a.call(http.MethodGet, "/api/sync", nil, watcher))
	}
	b.ReportMetric(float64(watcher.peak)/1e6, "peak-heap-MB")
}
