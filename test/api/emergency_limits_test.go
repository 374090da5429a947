package api_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

func TestAnEmergencyViewLeavesOutTheTrash(t *testing.T) {
	s := start(t)
	owner, contact := s.signUp("owner"), s.signUp("contact")
	trashed, kept, path := owner.addItem(nil), owner.addItem(nil), owner.entrust(contact, 0, 4)
	file := path + "/" + trashed + "/attachment/" + owner.attach(trashed, []byte("content"))
	contact.get(file).ok()
	owner.put("/api/ciphers/"+trashed+"/delete", nil).ok()
	assert.Equal(t, []any{kept}, contact.post(path+"/view", nil).ok().pluck("ciphers", "id"))
	contact.get(file).is(http.StatusNotFound)
}

func TestEmergencyAccessStopsWhileEitherAccountIsDisabled(t *testing.T) {
	s := start(t)
	ada, bob, cy := s.signUp("ada"), s.signUp("bob"), s.signUp("cy")
	approved, waiting, toAda := ada.entrust(bob, 0, 4), ada.entrust(cy, 1, 3), bob.entrust(ada, 1, 3)
	disable := func(disabled bool) {
		require.NoError(t, s.Core.DB.Write(t.Context(), func(tx *gorm.DB) error {
			return tx.Model(&store.User{}).Where(`"Email" = ?`, ada.email).Update("Disabled", disabled).Error
		}))
	}
	disable(true)
	bob.post(approved+"/view", nil).refused("disabled")
	bob.post(toAda+"/approve", nil).refused("disabled")
	s.Advance(72 * time.Hour)
	require.NoError(t, s.RunJobs(t.Context()))
	cy.logIn().post(waiting+"/initiate", nil).refused("disabled")

	disable(false)
	require.NoError(t, s.RunJobs(t.Context()))
	assert.Equal(t, []any{2.0, 2.0}, ada.logIn().get(emergencyRoot+"trusted").ok().pluck("data", "status"))
	bob.logIn().get(toAda).ok().has(obj{"status": 2})
}
