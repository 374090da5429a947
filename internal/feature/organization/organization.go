// Package organization keeps organizations: their members, collections and groups, and account recovery.
// The items that they share belong to package vault.
package organization
