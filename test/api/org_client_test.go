package api_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/pkg/client"
)

func TestClientSharesThroughAnOrganizationAndRecoversAMember(t *testing.T) {
	const bobsEmail, bobsPassword = "bob@example.com", "battery staple"
	s, ctx := start(t), t.Context()
	c, ada := s.goSession()
	acme := must(ada.CreateOrganization(ctx, "Acme", "Shared"))
	assert.Equal(t, client.RoleOwner, acme.Role)
	shared := must(ada.Collections(ctx, acme.ID))[0]
	assert.Equal(t, "Shared", shared.Name)
	item := must(ada.SaveItem(ctx, client.Item{
		Name: "Router", Login: &client.Login{Password: "hunter2"}, OrganizationID: acme.ID, CollectionIDs: []string{shared.ID},
	}))
	(&team{server: s, id: acme.ID}).enforce(access.PolicyAccountRecovery, `{"autoEnrollEnabled":true}`)
	acmesPhrase := must(ada.OrganizationFingerprint(ctx, acme.ID))

	member := must(ada.Invite(ctx, acme.ID, bobsEmail, client.Terms{Collections: []client.Grant{{ID: shared.ID}}}))
	link := must(ada.InvitationLink(ctx, acme.ID, member))
	require.NoError(t, c.Register(ctx,
		client.Registration{Email: bobsEmail, Password: bobsPassword, KDF: cheapestKDF, OrganizationLink: link}))
	bob := must(c.Login(ctx, bobsEmail, bobsPassword, nil))
	require.ErrorIs(t, bob.AcceptInvitation(ctx, link), client.ErrUntrustedKey)
	require.NoError(t, bob.AcceptInvitation(ctx, link+"\n", acmesPhrase))
	require.ErrorIs(t, ada.ConfirmMember(ctx, acme.ID, member, must(ada.Fingerprint(ctx))), client.ErrUntrustedKey)
	require.NoError(t, ada.ConfirmMember(ctx, acme.ID, member, must(bob.Fingerprint(ctx))))
	listed := must(ada.Members(ctx, acme.ID))[1]
	assert.Equal(t, []any{client.RoleUser, client.MemberConfirmed}, []any{listed.Role, listed.Status})

	edited := must(bob.Item(ctx, item.ID))
	edited.Login.Password = "changed"
	must(bob.SaveItem(ctx, edited))
	assert.Equal(t, "changed", must(ada.Item(ctx, item.ID)).Login.Password)
	must(bob.SaveItem(ctx, client.Item{Name: "Diary"}))

	require.ErrorIs(t, bob.RotateKey(ctx, bobsPassword, ""), client.ErrUntrustedKey)
	require.NoError(t, bob.RotateKey(ctx, bobsPassword, "", acmesPhrase))
	require.NoError(t, ada.RecoverAccount(ctx, acme.ID, member, "temporary"))
	bob = must(c.Login(ctx, bobsEmail, "temporary", nil))
	vault := must(bob.Sync(ctx))
	assert.Empty(t, vault.Unreadable)
	assert.Len(t, vault.Items, 2)

	shared.Name, shared.Members = "Network", nil
	assert.Len(t, must(ada.SaveCollection(ctx, shared)).Members, 2)
	assert.Equal(t, "Network", must(bob.Collections(ctx, acme.ID))[0].Name)
	require.NoError(t, ada.RevokeMembers(ctx, acme.ID, member))
	assert.Len(t, must(bob.Sync(ctx)).Items, 1)
	require.NoError(t, ada.DeleteOrganization(ctx, adasPassword, acme.ID))
	assert.Empty(t, must(ada.Organizations(ctx)))
}
