package api_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/feature/twofactor"
)

func TestTheOperatorCanRescueOneLockedOutUser(t *testing.T) {
	s := start(t, withMail)
	ada, _ := s.signUpWithKey("ada")
	bob, _ := s.signUpWithKey("bob")
	require.ErrorContains(t, twofactor.Rescue(t.Context(), s.Core, "nobody@example.com"), "no account")

	require.NoError(t, twofactor.Rescue(t.Context(), s.Core, " Ada@example.com"))
	ada.requireLoggedOut()
	ada.logIn()
	bob.grant(nil).asksForKey()
	s.Mailbox.Take(t, ada.email, "second factors were removed")
}
