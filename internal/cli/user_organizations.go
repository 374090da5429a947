package cli

import (
	"fmt"
	"strings"

	"github.com/google/uuid"
	"github.com/spf13/cobra"

	"github.com/fidovault/fidovault/internal/ops/admin"
)

func newOrganizationList() *cobra.Command {
	return withJSON(&cobra.Command{
		Use:   "organizations [TEXT]",
		Short: "List organizations, or those with that text in their name",
		Args:  cobra.MaximumNArgs(1),
		RunE: asOperator(func(cmd *cobra.Command, args []string, operator *admin.Operator) error {
			organizations, err := allPages(cmd.Context(), admin.Search{Text: optionalArg(args)}, operator.Organizations)
			if err != nil {
				return err
			}
			return printEither(cmd, organizations, func(out *columns) {
				out.row("ID", "NAME", "MEMBERS", "COLLECTIONS", "ITEMS", "OWNERS")
				for _, o := range organizations {
					out.row(o.ID, o.Name, o.Members, o.Collections, o.Items, o.Owners)
				}
			})
		}),
	})
}

func newOrganizationDelete() *cobra.Command {
	command := &cobra.Command{
		Use:   "delete-organization ID",
		Short: "Delete an organization and all its items",
		Args:  cobra.ExactArgs(1),
		RunE: asOperator(func(cmd *cobra.Command, args []string, operator *admin.Operator) error {
			id, err := uuid.Parse(strings.TrimSpace(args[0]))
			if err != nil {
				return fmt.Errorf("%q is not an id: `fidovault user organizations` lists them", args[0])
			}
			target, err := operator.Organization(cmd.Context(), id)
			if err != nil {
				return err
			}
			description := fmt.Sprintf("%q (members: %d, items: %d)", target.Name, target.Members, target.Items)
			if err := confirmDeletion(cmd, description); err != nil {
				return err
			}
			if err = operator.DeleteOrganization(cmd.Context(), id); err == nil {
				cmd.PrintErrln("Done. That organization is deleted.")
			}
			return err
		}),
	}
	command.Flags().Bool("yes", false, "confirm the deletion")
	return command
}
