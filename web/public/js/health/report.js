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
 * @property {number} guarded Logins whose password was not looked at.
 * @property {number} unreadable
 */

const UNENCRYPTED = /^\s*(http|ftp|telnet):\/\//i;
/** Traffic to these never crosses a network in the clear. */
const PRIVATE_BY_NATURE = /^(localhost|127(\.\d+){3}|\[::1\]|.*\.(localhost|onion))$/;

/**
 * @param {Item[]} items
 * @param {{ signal?: AbortSignal, onProgress?: (done: number, total: number) => void }} [options]
 * @returns {Promise<Report>}
 */
export async function examine(items, { signal, onProgress } = {}) {
  const logins = items.filter(({ cipher }) => cipher.type === LOGIN && !cipher.deletedDate);
  const options = { signal, onProgress: (/** @type {number} */ done) => onProgress?.(done, logins.length) };
  const results = (await mapInBatches(logins, (item) => examineLogin(item).catch(() => []), options)).flat();

  /** @type {Map<string, Finding[]>} */
  const byPassword = new Map();
  for (const { password, finding } of results) {
    if (password && !byPassword.get(password)?.push(finding)) byPassword.set(password, [finding]);
  }
  const findings = results.map(({ finding }) => finding);
  return {
    logins: logins.length,
    reused: [...byPassword.values()].filter((group) => group.length > 1).sort((a, b) => b.length - a.length),
    weak: findings.filter(({ bits }) => bits < WEAK_BITS).sort((a, b) => a.bits - b.bits),
    insecure: findings.filter(({ insecureUris }) => insecureUris.length > 0),
    guarded: findings.filter(({ item }) => isGuarded(item)).length,
    unreadable: logins.length - results.length,
  };
}

/** "Same as that one" would give away a password that the user may not see, or not without asking. @param {Item} item */
function isGuarded({ cipher }) {
  return cipher.viewPassword === false || Boolean(cipher.reprompt);
}

/** @param {Item} item */
async function examineLogin(item) {
  const key = keyOf(item);
  const { login, data } = item.cipher;
  if (data) return [];
  const [password, username, ...uris] = await Promise.all(
    [isGuarded(item) ? null : login?.password, login?.username, ...(login?.uris ?? []).map(({ uri }) => uri)].map(
      (sealed) => key.decryptText(sealed),
    ),
  );
  const bits = password ? strengthBits(password, [item.name, username]) : Number.POSITIVE_INFINITY;
  return [{ password, finding: { item, username, bits, insecureUris: uris.flatMap(insecureOrigin) } }];
}

/** Only the origin is shown, since the rest of an address may hold a secret. @param {string} uri */
function insecureOrigin(uri) {
  if (!UNENCRYPTED.test(uri)) return [];
  try {
    const { protocol, host, hostname } = new URL(uri);
    return PRIVATE_BY_NATURE.test(hostname) ? [] : [`${protocol}//${host}`];
  } catch {
    return [];
  }
}
