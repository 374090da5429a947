package api_test

import (
	"bytes"
	"encoding/csv"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
)

func (u *user) report(events ...obj) reply { return u.post("/events/collect", events) }

func (o *team) readLog(query string) reply { return o.owner.get(o.path + "/events?" + query) }

// fillLog adds entries that are alike but for their ids.
func (o *team) fillLog(count int, entry store.Event) {
	o.write(func(tx *gorm.DB, id uuid.UUID) error {
		entries := slices.Repeat([]store.Event{entry}, count)
		for i := range entries {
			entries[i].ID, entries[i].OrganizationID = uuid.New(), &id
		}
		return store.Insert(tx, entries)
	})
}

func (o *team) itemIn(collection string) string {
	body := obj{"cipher": loginItem(obj{"organizationId": o.id}), "collectionIds": []string{collection}}
	return o.owner.post("/api/ciphers/create", body).ok().text("id")
}

func TestClientsReportOnlyTheirOwnUseOfWhatTheyReach(t *testing.T) {
	s := start(t)
	o, other := s.signUp("owner").foundTeam(), s.signUp("other").foundTeam()
	ada, closed := o.join("ada", store.RoleUser), o.addCollection()
	o.grant(o.collectionID, ada, canView)
	o.grant(closed, o.owner, canManage)
	item, hidden, foreign, personal := o.itemIn(o.collectionID), o.itemIn(closed), other.itemIn(other.collectionID),
		ada.addItem(nil)
	revoked := o.addMember(s.signUp("revoked"), store.RoleAdmin, isRevoked)
	before, othersBefore := len(o.logged()), other.logged()

	ada.report(
		obj{"type": 1107, "cipherId": hidden}, obj{"type": 1107, "cipherId": personal}, obj{"type": 1107, "cipherId": "nonsense"},
		obj{"type": 1107, "cipherId": foreign, "organizationId": o.id}, obj{"type": 1602, "organizationId": other.id},
		obj{"type": 1102, "cipherId": item}, obj{"type": 1000}, obj{"type": 9000}, obj{"type": 1700, "organizationId": o.id},
	).ok()
	revoked.report(obj{"type": 1107, "cipherId": item}, obj{"type": 1007}).ok()
	assert.Len(t, o.logged(), before)

	earlier := s.Now().UTC().Add(-time.Hour).Format("2006-01-02T15:04:05.000000Z")
	ada.caller = ada.withHeader("Device-Type", "3")
	ada.report(
		obj{"type": 1111, "cipherId": item, "date": earlier, "organizationId": other.id, "actingUserId": o.owner.id,
			"userId": o.owner.id},
		obj{"type": 1007, "date": "2001-01-01T00:00:00Z"},
		obj{"type": 1602, "organizationId": o.id, "date": "2999-01-01T00:00:00Z"},
	).ok()
	o.owner.get("/api/ciphers/" + item + "/events?type=1111").ok().has(obj{
		"data.0.actingUserId": ada.id, "data.0.cipherId": item, "data.0.organizationId": o.id, "data.0.date": earlier,
		"data.0.deviceType": 3,
		"data.0.reported":   true, "data.0.name": "password-copied", "data.0.ipAddress": "127.0.0.1", "data.0.object": "event",
	})
	o.readLog("type=1007&start=" + earlier).
		has(obj{"data.0.userId": ada.id, "data.0.detail": "Dated 2001-01-01T00:00:00Z by the client"})
	assert.Len(t, o.readLog("type=1602&end="+inHours(1)).list("data"), 1)
	assert.Equal(t, othersBefore, other.logged())

	ada.get("/api/ciphers/" + item + "/events").is(http.StatusNotFound)
	other.owner.get("/api/ciphers/" + item + "/events").is(http.StatusNotFound)
	other.owner.get(other.path + "/users/" + ada.memberID + "/events").is(http.StatusNotFound)
	ada.get(o.path + "/events").failsCheck("forbidden")
	ada.get(o.path + "/events/export").failsCheck("forbidden")
	assert.Len(t, o.join("auditor", store.RoleCustom, access.AccessEventLogs).
		get(o.path+"/users/"+ada.memberID+"/events").ok().list("data"), 3)
}

func TestReportsAreLimitedInSizeAndRate(t *testing.T) {
	ada := start(t, "RATE_LIMIT_ENABLED=true").signUp("ada")
	batch := slices.Repeat([]obj{{"type": 1007}}, 1001)
	ada.report(batch...).ok() // it counts as 1,000
	ada.post("/events/collect", obj{}).refused("must be a list")
	for range 19 {
		ada.report(batch[1:]...).ok()
	}
	ada.report(batch[0]).is(http.StatusTooManyRequests)
}

func TestPagesOfALogNeitherSkipNorRepeat(t *testing.T) {
	o := start(t).signUp("owner").foundTeam()
	noon, actor := time.Date(2020, 5, 6, 12, 0, 0, 0, time.UTC), uuid.New()
	o.fillLog(60, store.Event{Type: 1100, Date: noon})
	o.fillLog(45, store.Event{Type: 1101, Date: noon.Add(500 * time.Millisecond)})
	o.fillLog(2, store.Event{Type: 1300, Date: noon.AddDate(0, 0, 1), ActorID: &actor, ActorEmail: "gone@example.com",
		SubjectID: &actor})

	seen, pages := map[any]bool{}, 0
	for token, more := "", true; more; pages++ {
		page := o.readLog("continuationToken=" + token).ok()
		for _, id := range page.pluck("data", "id") {
			require.False(t, seen[id])
			seen[id] = true
		}
		token, more = page.at("continuationToken").(string)
		o.fillLog(1, store.Event{Type: 1000, Date: o.server.Core.DB.Now()})
	}
	assert.Equal(t, []int{107, 3}, []int{len(seen), pages})

	for query, want := range map[string]int{
		"start=2020-05-06&end=2020-05-06": 105, "end=2020-05-06T14:00:00+02:00": 60, "type=1101,1300": 47,
		"type=1101&type=1300":     47,
		"actor=" + actor.String(): 2, "actor=Gone@Example.com": 2, "subject=" + actor.String(): 2,
		"type=1100&actor=" + actor.String(): 0,
	} {
		assert.Len(t, o.readLog("limit=500&"+query).ok().list("data"), want, query)
	}
	for query, name := range map[string]string{
		"start=yesterday": "start", "start=2021-01-02&end=2021-01-01": "after the end", "type=login": "type",
		"actor=ada": "actor",
		"subject=1": "subject", "limit=501": "limit", "continuationToken=abc": "continuationToken",
	} {
		o.readLog(query).refused(name)
	}
}

func TestAnExportIsWholeAndHoldsNoFormula(t *testing.T) {
	o := start(t).signUp("owner").foundTeam()
	now := o.server.Core.DB.Now()
	o.fillLog(2001, store.Event{Type: 1100, Date: now.Add(-time.Hour)})
	cells := [][2]string{
		{"=1+1", "'=1+1"}, {" @SUM(A1)", "' @SUM(A1)"}, {"\t-2", "'\t-2"}, {"a;+1\n=2", "a;'+1\n'=2"},
		{`Zoë, "a-b"`, `Zoë, "a-b"`},
	}
	for i, cell := range cells {
		o.fillLog(1, store.Event{Type: 1500, Date: now.Add(-time.Duration(i) * time.Second), ActorEmail: cell[0],
			Detail: cell[0]})
	}
	o.server.signUp("other").foundTeam().fillLog(1, store.Event{Type: 1100, Date: now})

	export := o.owner.get(o.path + "/events/export").ok()
	assert.Equal(t, "text/csv; charset=utf-8", export.header.Get("Content-Type"))
	rows, err := csv.NewReader(bytes.NewReader(export.body)).ReadAll()
	require.NoError(t, err)
	require.Len(t, rows, 1+len(cells)+2001)
	for i, cell := range cells {
		assert.Equal(t, []string{"1500", "member-invited", cell[1], "", "", cell[1]}, rows[1+i][1:7])
	}
	assert.Equal(t, 1+2001, bytes.Count(o.owner.get(o.path+"/events/export?type=1100").ok().body, []byte("\n")))
}

func TestOldEntriesAreSwept(t *testing.T) {
	s := start(t, "EVENTS_RETENTION=forever")
	o, now := s.signUp("owner").foundTeam(), s.Core.DB.Now()
	o.fillLog(250, store.Event{Type: 1100, Date: now.AddDate(0, 0, -31)})
	o.fillLog(1, store.Event{Type: 1101, Date: now.AddDate(0, 0, -29)})
	require.NoError(t, s.RunJobs(t.Context()))
	assert.Len(t, o.logged(), 251)

	o.server = s.restart("EVENTS_RETENTION=30 Days")
	require.NoError(t, o.server.RunJobs(t.Context()))
	assert.Equal(t, []int{1101}, o.logged())
}

func TestAMembersLoginsAndFactorsAreAudited(t *testing.T) {
	s := start(t)
	o := s.signUp("owner").foundTeam()
	ada, waiting := o.join("ada", store.RoleUser), o.addMember(s.signUp("waiting"), store.RoleUser, isAccepted)
	waiting.logIn().grant(obj{"password": "wrong"}).refused("incorrect")

	ada.grant(obj{"password": "wrong"}).refused("incorrect")
	require.Eventually(t, func() bool { return len(o.logged()) == 1 }, time.Minute, 5*time.Millisecond)
	ada.logIn().addAuthenticatorApp()
	ada.logInWithCode("12345").refused("incorrect")
	ada.put(twoFactor+"/disable", ada.proof(obj{"type": 0})).ok()
	ada.post(accounts+"/password", ada.proof(obj{"newMasterPasswordHash": ada.hash, "key": ada.wrapped})).ok()

	assert.Equal(t, []int{1005, 1000, 1002, 1006, 1003, 1001}, o.logged())
	o.readLog("type=1000").
		has(obj{"data.0.userId": ada.id, "data.0.actingUserId": ada.id, "data.0.deviceType": 25, "data.0.reported": false})
}
