package bench_test

import (
	"crypto/rand"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

// BenchmarkAmongUsers shows what other accounts cost one user. The test server's password hash is nearly free,
// so the login's figure is all that can grow.
func BenchmarkAmongUsers(b *testing.B) {
	a := newAccount(b)
	a.post("/api/ciphers/import", a.logins(300))
	login := []byte(url.Values{
		"grant_type": {"password"}, "username": {"bench@example.com"}, "password": {"hash"},
		"client_id": {"cli"}, "deviceType": {"25"}, "deviceIdentifier": {"another"},
	}.Encode())
	present := 0
	for _, users := range []int{1000, 10_000} {
		a.addNeighbours(users - present)
		present = users
		b.Run(fmt.Sprintf("users=%d/sync", users), func(b *testing.B) {
			a.checkedSync(300)
			for b.Loop() {
				a.call(http.MethodGet, "/api/sync", nil, io.Discard)
			}
		})
		b.Run(fmt.Sprintf("users=%d/login", users), func(b *testing.B) {
			for b.Loop() {
				a.call(http.MethodPost, "/identity/connect/token", login, io.Discard)
			}
		})
	}
}

// addNeighbours copies the account, its device, its session and ten of its items under new ids.
func (a *account) addNeighbours(count int) {
	require.NoError(a.tb, a.server.Core.DB.Write(a.tb.Context(), func(tx *gorm.DB) error {
		var (
			user    store.User
			device  store.Device
			session store.Session
			items   []store.Cipher
		)
		for _, row := range []any{&user, &device, &session, &items} {
			require.NoError(a.tb, tx.Limit(10).Find(row).Error)
		}
		for range count {
			user.ID, user.Email = uuid.New(), uuid.NewString()+"@example.com"
			device.ID, device.UserID = uuid.New(), user.ID
			session.ID, session.UserID, session.DeviceID, session.RefreshHash = uuid.New(), user.ID, device.ID,
				[]byte(rand.Text())
			for i := range items {
				items[i].ID, items[i].UserID = uuid.New(), &user.ID
			}
			for _, row := range []any{&user, &device, &session, &items} {
				require.NoError(a.tb, tx.Create(row).Error)
			}
		}
		return nil
	}))
}
