/** @import { Vault } from "./vault.js" */
import { CARD } from "./item-types.js";

export const Policy = /** @type {const} */ ({
  generator: 2,
  noPersonalItems: 5,
  noSend: 6,
  sendOptions: 7,
  longestTimeout: 9,
  noExport: 10,
  restrictedTypes: 15,
});

const OWNER = 0;
const ADMIN = 1;

/**
 * The enabled policies of a kind from which the user's role does not exempt them.
 * @param {Pick<Vault, "policies" | "organizations">} vault
 * @param {number} type
 */
export function policiesInForce({ policies, organizations }, type) {
  return policies.filter((policy) => {
    if (!policy.enabled || policy.type !== type) return false;
    const membership = organizations.find(({ id }) => id === policy.organizationId);
    if (!membership || type === Policy.generator || type === Policy.restrictedTypes) return true;
    if (type === Policy.longestTimeout) return membership.type !== OWNER;
    if (membership.type === OWNER || membership.type === ADMIN) return false;
    return type === Policy.noPersonalItems || !membership.permissions?.managePolicies;
  });
}

/**
 * Whether a policy bars items of a type from an organization or, without one, from the personal vault.
 * @param {Pick<Vault, "policies" | "organizations">} vault
 * @param {number} itemType
 * @param {string | null} [organizationId]
 */
export function isRestricted(vault, itemType, organizationId) {
  return policiesInForce(vault, Policy.restrictedTypes).some(
    (policy) =>
      (Array.isArray(policy.data) ? policy.data : [CARD]).includes(itemType) &&
      (!organizationId || organizationId === policy.organizationId),
  );
}
