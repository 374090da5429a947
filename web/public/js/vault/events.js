/** @import { Item } from "./item.js" */
/** @import { Vault } from "./vault.js" */

export const ITEM_VIEWED = 1107;

/**
 * Tells an organization's event log what only the browser can know, such as that a password was copied.
 * @param {Vault} vault
 * @param {Item} item
 * @param {number | undefined} type
 */
export function reportEvent(vault, { cipher }, type) {
  const { id: cipherId, organizationId } = cipher;
  if (!type || !vault.organizations.some(({ id, useEvents }) => id === organizationId && useEvents)) return;
  const events = [{ type, cipherId, organizationId, date: new Date().toISOString() }];
  // A log that is out of reach must not keep anyone from their password.
  vault.session.send("POST", "events/collect", events).catch(() => {});
}
