// What the screen offers. The server enforces these rights too, except hidden passwords, which it cannot.

/** @import { Item } from "./item.js" */
/** @import { Vault } from "./vault.js" */
import { isKnownType } from "./item-types.js";
import { isRestricted, Policy, policiesInForce } from "./policies.js";

/** @param {Item} item */
const isEditableContent = ({ cipher, key }) =>
  Boolean(key) && !cipher.data && isKnownType(cipher) && !cipher.deletedDate;

/** @param {Item} item */
export const canSeeSecrets = ({ cipher }) => cipher.viewPassword !== false;

/** @param {Item} item */
export const canEdit = (item) => isEditableContent(item) && item.cipher.edit !== false;

/** A clone, or another collection, would show the passwords that this one hides. @param {Item} item */
export const canCloneOrShare = (item) => canEdit(item) && canSeeSecrets(item);

/** @param {Item} item */
export const canDelete = ({ cipher }) => cipher.permissions?.delete ?? cipher.edit !== false;

/** @param {Item} item */
export const canRestore = ({ cipher }) => cipher.permissions?.restore ?? cipher.edit !== false;

/** @param {Vault} vault @param {string} organizationId */
export function writableCollections(vault, organizationId) {
  return vault.collections.filter((collection) => collection.organizationId === organizationId && !collection.readOnly);
}

/**
 * The organizations that can take items of all these types from the user.
 * @param {Vault} vault
 * @param {number[]} types
 */
export function organizationsFor(vault, types) {
  return vault.organizations.filter(
    ({ id, key, enabled }) =>
      key &&
      enabled !== false &&
      writableCollections(vault, id).length > 0 &&
      !types.some((type) => isRestricted(vault, type, id)),
  );
}

/** @param {Vault} vault @param {number} type */
export function canOwn(vault, type) {
  return policiesInForce(vault, Policy.noPersonalItems).length === 0 && !isRestricted(vault, type);
}

/** @param {Vault} vault @param {number} type */
export const canCreate = (vault, type) => canOwn(vault, type) || organizationsFor(vault, [type]).length > 0;
