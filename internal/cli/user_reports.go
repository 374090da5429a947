package cli

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/ops/admin"
)

// report prepares a command that describes keys: it gets the --json flag, and loads the FIDO metadata.
func report(command *cobra.Command) *cobra.Command {
	command.Annotations = map[string]string{needsMetadata: "yes"}
	return withJSON(command)
}

func newUserList() *cobra.Command {
	var filter string
	command := report(&cobra.Command{
		Use:   "list [TEXT]",
		Short: "List accounts, or those with that text in their address or name",
		Args:  cobra.MaximumNArgs(1),
		RunE: asOperator(func(cmd *cobra.Command, args []string, operator *admin.Operator) error {
			accounts, err := allPages(cmd.Context(), admin.Search{Text: optionalArg(args), Filter: filter}, operator.Accounts)
			if err != nil {
				return err
			}
			return printEither(cmd, accounts, func(out *columns) {
				out.row("EMAIL", "NAME", "STATUS", "PROTECTION", "LAST ACTIVE")
				for _, account := range accounts {
					out.row(account.Email, account.Name, statusOf(&account), protectionOf(&account), account.LastActive)
				}
			})
		}),
	})
	command.Flags().StringVar(&filter, "filter", "", "one of "+strings.Join(admin.Filters(), ", "))
	return command
}

func newUserShow() *cobra.Command {
	return report(accountCommand("show", "Show an account's keys and organizations", showAccount))
}

func showAccount(cmd *cobra.Command, _ *admin.Operator, account *admin.Account) error {
	return printEither(cmd, account, func(out *columns) {
		out.row("Email", account.Email)
		out.row("Name", account.Name)
		out.row("Id", account.ID)
		out.row("Status", statusOf(account))
		out.row("Protection", protectionOf(account))
		out.row("Created", account.Created)
		out.row("Last active", account.LastActive)
		section(out, account.Keys, []any{"KEY", "KIND", "MODEL", "LAST USED", "PROBLEM"}, func(key admin.Key) []any {
			return []any{key.Name, kindOf(key), key.Model, key.LastUsed, problemOf(key)}
		})
		section(out, account.Memberships, []any{"ORGANIZATION", "ROLE", "STATUS"}, func(member admin.Membership) []any {
			return []any{member.Organization, member.Role, member.Status}
		})
	})
}

func newUserKeys() *cobra.Command {
	return report(&cobra.Command{
		Use:   "keys",
		Short: "Report the kinds of key in use, compromised keys, and accounts that do not meet a policy",
		Args:  cobra.NoArgs,
		RunE: asOperator(func(cmd *cobra.Command, _ []string, operator *admin.Operator) error {
			found, err := operator.KeyReport(cmd.Context(), math.MaxInt)
			if err != nil {
				return err
			}
			return printEither(cmd, found, func(out *columns) {
				out.row("FILTER", "ACCOUNTS")
				filters := []string{"all", "security-key", "passkey", "synced", "no-key", "password-only", "compromised"}
				for _, filter := range filters {
					out.row(filter, found.Counts[filter])
				}
				section(out, found.Compromised, []any{"COMPROMISED KEY", "OWNER", "PROBLEM"}, func(key admin.OwnedKey) []any {
					return []any{key.Name, key.Email, problemOf(key.Key)}
				})
				section(out, found.Violations, []any{"NOT COMPLIANT", "REQUIRED BY", "POLICY"}, func(v admin.Violation) []any {
					return []any{v.Email, cmp.Or(v.Organization, "the server"), v.Policy}
				})
			})
		}),
	})
}

// section adds a table, unless it would be empty.
func section[Entry any](out *columns, entries []Entry, heads []any, cells func(Entry) []any) {
	if len(entries) > 0 {
		out.row()
		out.row(heads...)
	}
	for _, entry := range entries {
		out.row(cells(entry)...)
	}
}

func statusOf(account *admin.Account) []string {
	status := []string{"enabled"}
	if account.Disabled {
		status[0] = "disabled"
	}
	if account.Admin {
		status = append(status, "admin")
	}
	return status
}

func protectionOf(account *admin.Account) []string {
	kinds := wire.Map(account.Keys, kindOf)
	slices.Sort(kinds)
	return append(slices.Compact(kinds), account.Methods...)
}

func kindOf(key admin.Key) string {
	kind := "security-key"
	if key.Passkey {
		kind = "passkey"
	}
	if key.Synced {
		return "synced-" + kind
	}
	return kind
}

func problemOf(key admin.Key) string {
	switch {
	case key.Cloned:
		return "It appears to have been cloned, and is locked."
	case key.ModelCompromised:
		return "Its model is reported as compromised."
	}
	return key.PolicyProblem
}
