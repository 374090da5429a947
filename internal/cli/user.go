package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/fidovault/fidovault/internal/config"
	"github.com/fidovault/fidovault/internal/core"
	"github.com/fidovault/fidovault/internal/feature/signup"
	"github.com/fidovault/fidovault/internal/feature/twofactor"
)

func newUser() *cobra.Command {
	user := &cobra.Command{Use: "user", Short: "Manage accounts"}
	config.AddFlags(user.PersistentFlags())
	user.AddCommand(&cobra.Command{
		Use:   "invite [EMAIL]",
		Short: "Print a link with which one account can be created within a week",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return withCore(cmd, func(base *core.Core) error {
				link, err := signup.New(base).Invite(cmd.Context(), append(args, "")[0])
				if err == nil {
					_, err = fmt.Fprintln(cmd.OutOrStdout(), link)
				}
				return err
			})
		},
	})
	user.AddCommand(&cobra.Command{
		Use:   "reset-second-factors EMAIL",
		Short: "Remove all keys, passkeys and other second factors of someone who is locked out",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return withCore(cmd, func(base *core.Core) error {
				err := twofactor.Rescue(cmd.Context(), base, args[0])
				if err == nil {
					cmd.PrintErrln("Done. The master password alone now logs in to that account.")
				}
				return err
			})
		},
	})
	return user
}
