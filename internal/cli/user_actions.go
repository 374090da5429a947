package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/fidovault/fidovault/internal/ops/admin"
)

func newUserActions() []*cobra.Command {
	disable := actionCommand("disable", "Sign an account out and keep it from logging in", admin.Disable, "Its vault is kept.")
	revoke := actionCommand("revoke-admin", "Remove an account's access to the admin console",
		admin.RevokeAdmin, "Its console sessions have ended.")
	remove := accountCommand("delete", "Delete an account and its vault", deleteAccount)
	remove.Flags().Bool("yes", false, "confirm the deletion")
	for _, command := range []*cobra.Command{disable, revoke, remove} {
		command.Flags().Bool("force", false, "even if it is the last admin")
	}
	rescue := accountCommand("rescue", "Let a locked-out account in again: enable it and reset its rate limit", rescueAccount)
	rescue.Flags().Bool("lost-keys", false, "also remove all its keys, passkeys and other second factors")
	return []*cobra.Command{
		disable, revoke, remove, rescue,
		accountCommand("grant-admin", "Let an account's keys open the admin console", grantAdmin),
		actionCommand("enable", "Let a disabled account log in again", admin.Enable, "That account can log in."),
		actionCommand("sign-out", "End all of an account's sessions", admin.SignOut, "That account is signed out everywhere."),
		actionCommand("unlock", "Reset the rate limit of an account that has made too many login attempts",
			admin.Unlock, "The rate limit of that account is reset."),
		actionCommand("unlink-sso", "Unlink an account from single sign-on, so that it can be linked again",
			admin.UnlinkSSO, "That account can be linked again."),
		actionCommand("reset-second-factors", "Remove all keys, passkeys and other second factors of someone who is locked out",
			admin.ResetSecondFactors, "The master password alone now logs in to that account."),
	}
}

func accountCommand(name, short string, work func(*cobra.Command, *admin.Operator, *admin.Account) error) *cobra.Command {
	return &cobra.Command{
		Use: name + " EMAIL", Short: short, Args: oneAddress,
		RunE: asOperator(func(cmd *cobra.Command, args []string, operator *admin.Operator) error {
			account, err := findAccount(cmd, operator, args[0])
			if err != nil {
				return err
			}
			return work(cmd, operator, account)
		}),
	}
}

func actionCommand(name, short string, action admin.Action, outcome string) *cobra.Command {
	return accountCommand(name, short, func(cmd *cobra.Command, operator *admin.Operator, account *admin.Account) error {
		return doActions(cmd, operator, account, outcome, action)
	})
}

func doActions(
	cmd *cobra.Command, operator *admin.Operator, account *admin.Account, outcome string, actions ...admin.Action,
) error {
	for _, action := range actions {
		if err := operator.Do(cmd.Context(), action, account.ID); err != nil {
			return err
		}
	}
	cmd.PrintErrln("Done.", outcome)
	return nil
}

func deleteAccount(cmd *cobra.Command, operator *admin.Operator, account *admin.Account) error {
	if err := confirmDeletion(cmd, account.Email+" and everything in its vault"); err != nil {
		return err
	}
	return doActions(cmd, operator, account, "That account is deleted.", admin.Delete)
}

func grantAdmin(cmd *cobra.Command, operator *admin.Operator, account *admin.Account) error {
	outcome := "The console is at " + operator.Config.URL.String() + "/admin/"
	switch {
	case account.Disabled:
		outcome += "\nThat account is disabled: it cannot open the console until it is enabled."
	case !slices.ContainsFunc(account.Keys, func(key admin.Key) bool { return !key.Cloned }):
		outcome += "\nThat account has no working key yet. It must add a security key in the web vault to open the console."
	case len(account.Methods) == 0 && !slices.ContainsFunc(account.Keys, func(key admin.Key) bool { return !key.Passkey }):
		outcome += "\nThat account has only passkeys. Unless FIDOVAULT_POLICY_REQUIRE is set, anyone who knows its " +
			"master password can add another passkey. To prevent that, turn on two-step login."
	}
	return doActions(cmd, operator, account, outcome, admin.GrantAdmin)
}

func rescueAccount(cmd *cobra.Command, operator *admin.Operator, account *admin.Account) error {
	actions := []admin.Action{admin.Unlock}
	outcome := "That account is enabled, and its rate limit is reset. If its keys are lost, add --lost-keys."
	if account.Disabled {
		actions = append(actions, admin.Enable)
	}
	if isSet(cmd, "lost-keys") {
		actions = append(actions, admin.ResetSecondFactors)
		outcome = "Log in at " + operator.Config.OwnVault() + " with the master password, and add a security key at once."
	}
	return doActions(cmd, operator, account, outcome, actions...)
}
