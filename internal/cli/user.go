package cli

import (
	"errors"
	"fmt"

	"github.com/google/uuid"
	"github.com/spf13/cobra"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/ops/admin"
	"github.com/fidovault/fidovault/internal/server"
)

func newUser() *cobra.Command {
	user := &cobra.Command{
		Use:   "user",
		Short: "Manage accounts, admins and organizations",
		Long: "Manage the server from a shell, as in the admin console.\n" +
			"Give these commands the server's settings. The server may be running.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	config.AddFlags(user.PersistentFlags())
	user.AddCommand(newUserList(), newUserShow(), newUserInvite(), newUserKeys(), newUserLog())
	user.AddCommand(newOrganizationList(), newOrganizationDelete())
	user.AddCommand(newUserActions()...)
	return user
}

// operatorWork is the body of a command that acts as the server's operator.
type operatorWork func(cmd *cobra.Command, args []string, operator *admin.Operator) error

// asOperator opens the installation, and runs work on it.
func asOperator(work operatorWork) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		return withCore(cmd, func(base *core.Core) error {
			service, err := server.Admin(cmd.Context(), base, cmd.Annotations[needsMetadata] != "")
			if err != nil {
				return err
			}
			return work(cmd, args, service.Shell(isSet(cmd, "force")))
		})
	}
}

// needsMetadata annotates the commands that load the FIDO metadata. A rescue must work without it.
const needsMetadata = "needs-metadata"

// optionalArg returns the first argument, or "" if there is none.
func optionalArg(args []string) string {
	if len(args) == 0 {
		return ""
	}
	return args[0]
}

// isSet is false for a flag that the command does not have.
func isSet(cmd *cobra.Command, flag string) bool {
	set, _ := cmd.Flags().GetBool(flag)
	return set
}

func oneAddress(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("name one account: %s", cmd.UseLine())
	}
	return nil
}

// findAccount takes an address as people type it, or an id.
func findAccount(cmd *cobra.Command, operator *admin.Operator, name string) (*admin.Account, error) {
	email := wire.NormalEmail(name)
	if id, err := uuid.Parse(email); err == nil {
		return operator.Account(cmd.Context(), id)
	}
	missing := fmt.Errorf("no account has the address %q", name)
	if !wire.IsPlain(email) {
		return nil, missing
	}
	user, err := operator.DB.UserByEmail(cmd.Context(), email)
	if err != nil {
		return nil, err
	}
	if user == nil {
		return nil, missing
	}
	return operator.Account(cmd.Context(), user.ID)
}

func newUserInvite() *cobra.Command {
	invite := &cobra.Command{
		Use:   "invite [EMAIL]",
		Short: "Print a link with which one account can be created within a week",
		Args:  cobra.MaximumNArgs(1),
		RunE: asOperator(func(cmd *cobra.Command, args []string, operator *admin.Operator) error {
			link, err := operator.Invite(cmd.Context(), optionalArg(args), isSet(cmd, "mail"))
			if err == nil {
				_, err = fmt.Fprintln(cmd.OutOrStdout(), link)
			}
			return err
		}),
	}
	invite.Flags().Bool("mail", false, "also send the link to EMAIL")
	return invite
}

// confirmDeletion requires a flag instead of asking a question, which a script could not answer.
func confirmDeletion(cmd *cobra.Command, what string) error {
	if isSet(cmd, "yes") {
		return nil
	}
	return errors.New("this permanently deletes " + what + ": add --yes to continue")
}
