// Finds what is wrong with the vault's logins. No password leaves this module.

import { strengthBits, WEAK_BITS } from "../master-password/strength.js";
/** @import { Item } from "../vault/item.js" */
import { mapInBatches } from "../vault/batches.js";
import { keyOf } from "../vault/item.js";
import { LOGIN } from "../vault/item-types.js";

/** @typedef {{ item: Item, username: string, bits: number, insecureUris: string[] }} Finding */

/**
 * @typedef {object} Report
 * @property {number} logins
 * @property {Finding[][]} reused Those that share a password, the largest group first.
 * @property {Finding[]} weak The weakest first.
 * @property {Finding[]} insecure
 * @property {number} skipped Logins whose password was not looked at.
 * @property {number} unreadable
 */

const UNENCRYPTED = /^\s*(http|ftp|telnet):\/\//i;
/** Traffic to these never crosses a network in the clear. */
const LOCAL_OR_ONION_HOST = /^(localhost|127(\.\d+){3}|\[::1\]|.*\.(localhost|onion))$/;

/**
 * @param {Item[]} items
 * @param {{ signal?: AbortSignal, onProgress?: (done: number, total: number) => void }} [options]
 * @returns {Promise<Report>}
 */
export async function buildReport(items, { signal, onProgress } = {}) {
  const logins = items.filter(({ cipher }) => cipher.type === LOGIN && !cipher.deletedDate);
  const options = { signal, onProgress: (/** @type {number} */ done) => onProgress?.(done, logins.length) };
  const results = (await mapInBatches(logins, (item) => checkLogin(item).catch(() => []), options)).flat();

  /** @type {Map<string, Finding[]>} */
  const byPassword = new Map();
  for (const { password, finding } of results) {
    if (!password) continue;
    const group = byPassword.get(password) ?? [];
    group.push(finding);
    byPassword.set(password, group);
  }
  const findings = results.map(({ finding }) => finding);
  return {
    logins: logins.length,
    reused: [...byPassword.values()].filter((group) => group.length > 1).sort((a, b) => b.length - a.length),
    weak: findings.filter(({ bits }) => bits < WEAK_BITS).sort((a, b) => a.bits - b.bits),
    insecure: findings.filter(({ insecureUris }) => insecureUris.length > 0),
    skipped: findings.filter(({ item }) => isProtected(item)).length,
    unreadable: logins.length - results.length,
  };
}

/**
 * "Same as that one" would give away a password that the user may not see, or not without asking.
 * @param {Item} item
 */
function isProtected({ cipher }) {
  return cipher.viewPassword === false || Boolean(cipher.reprompt);
}

/** @param {Item} item */
async function checkLogin(item) {
  const key = keyOf(item);
  const { login, data } = item.cipher;
  if (data) return [];
  const encryptedPassword = isProtected(item) ? null : login?.password;
  const encryptedUris = (login?.uris ?? []).map(({ uri }) => uri);
  const fields = [encryptedPassword, login?.username, ...encryptedUris];
  const [password, username, ...uris] = await Promise.all(fields.map((field) => key.decryptText(field)));
  const bits = password ? strengthBits(password, [item.name, username]) : Number.POSITIVE_INFINITY;
  return [{ password, finding: { item, username, bits, insecureUris: uris.flatMap(insecureOrigin) } }];
}

/** Only the origin is shown, since the rest of an address may hold a secret. @param {string} uri */
function insecureOrigin(uri) {
  if (!UNENCRYPTED.test(uri)) return [];
  try {
    const { protocol, host, hostname } = new URL(uri);
    return LOCAL_OR_ONION_HOST.test(hostname) ? [] : [`${protocol}//${host}`];
  } catch {
    return [];
  }
}
