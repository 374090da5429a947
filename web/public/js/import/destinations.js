/** @import { Vault } from "../vault/vault.js" */
import { t } from "../i18n/i18n.js";
import { Policy, policiesInForce } from "../vault/policies.js";

/** @typedef {{ id: string, name: string }} Group A folder or a collection. */

/**
 * @typedef {object} Destination
 * @property {string | null} organizationId
 * @property {string} name
 * @property {Group[]} groups Those that exist and may be added to.
 * @property {boolean} mayCreateGroups
 */

const OWNER = 0;
const ADMIN = 1;

/**
 * The server decides; this only keeps from offering what it would refuse.
 * @param {Vault["organizations"][number]} organization
 */
export function mayImportAndExport({ type, permissions }) {
  return type === OWNER || type === ADMIN || Boolean(permissions?.accessImportExport);
}

/** @param {Vault} vault @returns {Destination[]} */
export function destinationsOf(vault) {
  const shared = vault.organizations.flatMap((organization) => {
    const { id, name, key, permissions, limitCollectionCreation } = organization;
    const anywhere = mayImportAndExport(organization);
    const mayCreateGroups = anywhere || !limitCollectionCreation || Boolean(permissions?.createNewCollections);
    const groups = vault.collections.filter(
      (collection) => collection.organizationId === id && collection.readable && (anywhere || collection.manage),
    );
    return key && (mayCreateGroups || groups.length > 0) ? [{ organizationId: id, name, groups, mayCreateGroups }] : [];
  });
  if (policiesInForce(vault, Policy.noPersonalItems).length > 0) return shared;
  const folders = vault.folders.filter((folder) => folder.readable);
  return [{ organizationId: null, name: t("My vault"), groups: folders, mayCreateGroups: true }, ...shared];
}
