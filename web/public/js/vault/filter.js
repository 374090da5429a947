/** @import { Cipher, Item } from "./item.js" */
/** @import { Vault } from "./vault.js" */
import { t } from "../i18n/i18n.js";
import { withNested } from "./containers.js";
import { COMMON_TYPES } from "./item-types.js";
import { isRestricted, Policy, policiesInForce } from "./policies.js";

/**
 * Which items the list shows. It stands in the address as `?by=value`.
 * @typedef {{ by: string, value: string }} Filter
 */

/** The value for items in no folder, or of no organization. */
export const NONE = "none";

/** @type {Filter} */
export const EVERYTHING = { by: "", value: "" };

/** @param {URLSearchParams} params @returns {Filter} */
export function readFilter(params) {
  const by = ["view", "type", "folder", "collection", "organization"].find((name) => params.get(name));
  return by ? { by, value: params.get(by) ?? "" } : EVERYTHING;
}

/** @param {Filter} filter @param {string} [itemId] */
export function vaultAddress({ by, value }, itemId) {
  const query = String(new URLSearchParams({ ...(by && { [by]: value }), ...(itemId && { item: itemId }) }));
  return query ? `#/vault?${query}` : "#/vault";
}

/** The items that no policy hides. @param {Vault} vault */
export function allowedItems(vault) {
  if (policiesInForce(vault, Policy.restrictedTypes).length === 0) return vault.items;
  return vault.items.filter((item) => isAllowed(vault, item));
}

/** @param {Vault} vault @param {Item} item */
export const isAllowed = (vault, { cipher }) => !isRestricted(vault, cipher.type, cipher.organizationId);

/**
 * @param {Vault} vault
 * @param {Filter} filter
 * @returns {{ title: string, holds: (cipher: Cipher) => unknown } | undefined} Nothing if what it names is gone.
 */
export function resolveFilter(vault, { by, value }) {
  /** @param {string} title @param {(cipher: Cipher) => unknown} test */
  const active = (title, test) => ({
    title,
    holds: (/** @type {Cipher} */ cipher) => !cipher.deletedDate && !cipher.archivedDate && test(cipher),
  });
  switch (`${by}=${value}`) {
    case "=":
      return active(t("Vault"), () => true);
    case "view=favourites":
      return active(t("Favourites"), (cipher) => cipher.favorite);
    case "view=archive":
      return { title: t("Archived"), holds: (cipher) => cipher.archivedDate && !cipher.deletedDate };
    case "view=trash":
      return { title: t("Trash"), holds: (cipher) => cipher.deletedDate };
    case `folder=${NONE}`:
      return active(t("No folder"), (cipher) => !cipher.folderId);
    case `organization=${NONE}`:
      return active(t("My items"), (cipher) => !cipher.organizationId);
  }
  if (by === "type") {
    const common = COMMON_TYPES.find(({ type }) => String(type) === value);
    return common && active(t(common.plural), (cipher) => cipher.type === common.type);
  }
  if (by === "organization") {
    const organization = vault.organizations.find(({ id }) => id === value);
    return organization && active(organization.name, (cipher) => cipher.organizationId === value);
  }
  const { organizationId } = vault.collections.find(({ id }) => id === value) ?? {};
  const siblings =
    by === "folder" ? vault.folders : vault.collections.filter((other) => other.organizationId === organizationId);
  const top = siblings.find(({ id }) => id === value);
  if (!top) return undefined;
  const ids = new Set(withNested(top, siblings).map(({ id }) => id));
  return active(
    top.name,
    (cipher) => ids.has(cipher.folderId ?? "") || cipher.collectionIds?.some((id) => ids.has(id)),
  );
}
