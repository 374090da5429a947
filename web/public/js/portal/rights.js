// What a membership allows. The server decides; this only keeps from offering what it would refuse.

/** @import { Collection, Organization } from "./portal.js" */
import { phrase, t } from "../i18n/i18n.js";

/** @typedef {{ type: number, permissions?: Record<string, boolean> }} Rank */

export const Role = /** @type {const} */ ({ owner: 0, admin: 1, user: 2, custom: 4 });
export const Status = /** @type {const} */ ({ revoked: -1, invited: 0, accepted: 1, confirmed: 2 });

/** @type {{ type: number, name: string, help: string }[]} */
export const ROLES = [
  { type: Role.user, name: phrase("User"), help: phrase("Uses the collections that they are given.") },
  { type: Role.admin, name: phrase("Admin"), help: phrase("Manages everything but the owners and the settings.") },
  { type: Role.owner, name: phrase("Owner"), help: phrase("Manages everything, and can delete the organization.") },
  { type: Role.custom, name: phrase("Custom"), help: phrase("Has the permissions that you choose.") },
];

export const PERMISSIONS = {
  manageUsers: phrase("Manage members"),
  manageGroups: phrase("Manage groups"),
  manageResetPassword: phrase("Recover accounts"),
  managePolicies: phrase("Manage policies"),
  createNewCollections: phrase("Create collections"),
  editAnyCollection: phrase("Edit any collection"),
  deleteAnyCollection: phrase("Delete any collection"),
  accessEventLogs: phrase("Read the event log"),
  accessImportExport: phrase("Import and export"),
  accessReports: phrase("Read all items, for reports"),
};

/** @param {Rank} rank */
export const roleName = ({ type }) => t((ROLES.find((role) => role.type === type) ?? ROLES[0]).name);

/** @param {Rank} rank */
export const isOwner = ({ type }) => type === Role.owner;

/** Owners included. @param {Rank} rank */
export const isAdmin = ({ type }) => type === Role.owner || type === Role.admin;

/** @param {Rank} rank @param {string[]} anyOf Names of permissions. */
export const can = (rank, ...anyOf) => isAdmin(rank) || anyOf.some((name) => rank.permissions?.[name]);

/** Whether one role holds all that another allows. @param {Rank} membership @param {Rank} other */
export function hasAllRightsOf(membership, other) {
  if (isAdmin(other)) return membership.type <= other.type;
  return Object.entries(other.permissions ?? {}).every(([name, held]) => !held || can(membership, name));
}

/** @param {Organization} membership */
export const mayReadAllItems = (membership) =>
  can(membership, "editAnyCollection", "accessImportExport", "accessReports");

/** @param {Organization} membership */
export const managesAllCollections = (membership) =>
  isAdmin(membership) ? membership.allowAdminAccessToAllCollectionItems : can(membership, "editAnyCollection");

/** @param {Organization} membership */
export const mayCreateCollections = (membership) =>
  can(membership, "createNewCollections") || !membership.limitCollectionCreation;

/** @param {Organization} membership @param {Collection} collection */
export const manages = (membership, { manage, unmanaged }) =>
  managesAllCollections(membership) || manage || (isAdmin(membership) && unmanaged);

/** @param {Organization} membership @param {Collection} collection @param {"manageUsers" | "manageGroups"} among */
export const mayGrant = (membership, collection, among) =>
  manages(membership, collection) || (membership.allowAdminAccessToAllCollectionItems && can(membership, among));

/** @param {Organization} membership @param {Collection} collection */
export function mayDelete(membership, collection) {
  if (isAdmin(membership)) return manages(membership, collection);
  return can(membership, "deleteAnyCollection") || (!membership.limitCollectionDeletion && collection.manage);
}

/** Whether items may be put into it and taken out. @param {Organization} membership @param {Collection} collection */
export const mayChangeItemsIn = (membership, { assigned, readOnly }) =>
  managesAllCollections(membership) || (assigned && !readOnly);
