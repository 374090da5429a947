/** @import { SymmetricKey } from "../crypto/symmetric-key.js" */
import { toBase64, toUtf8 } from "../crypto/encoding.js";

/** @typedef {{ uri?: string | null, uriChecksum?: string | null, match?: number | null }} StoredUri */

/**
 * @typedef {object} StoredLogin
 * @property {string | null} [username]
 * @property {string | null} [password]
 * @property {string | null} [passwordRevisionDate]
 * @property {string | null} [totp]
 * @property {string | null} [uri]
 * @property {StoredUri[] | null} [uris]
 * @property {unknown[] | null} [fido2Credentials]
 */

/**
 * An item as the server holds it. It may have more fields than are named here.
 * @typedef {object} Cipher
 * @property {string} id
 * @property {number} type
 * @property {string} name
 * @property {string} revisionDate
 * @property {string | null} [key]
 * @property {string | null} [data] The whole item in one envelope, as some newer clients write it.
 * @property {string | null} [notes]
 * @property {string | null} [deletedDate]
 * @property {string | null} [archivedDate]
 * @property {StoredLogin | null} [login]
 * @property {unknown[] | null} [fields]
 * @property {{ id: string, fileName: string, key: string }[] | null} [attachments]
 * @property {{ password: string, lastUsedDate: string }[] | null} [passwordHistory]
 */

/** @typedef {{ text: string, stored?: StoredUri }} Website */

/**
 * What the list needs of an item. Its secrets stay encrypted until it is opened.
 * @typedef {object} Item
 * @property {Cipher} cipher
 * @property {SymmetricKey | null} key Null if the item cannot be decrypted.
 * @property {string} name
 * @property {string} username
 * @property {Website[]} websites
 * @property {StoredUri[]} unverifiedUris Those whose checksum is wrong: never shown, never re-signed.
 */

/** @typedef {{ password: string, notes: string }} Secrets */

export const LOGIN = 1;

/** What the server adds to an item when it answers. The rest goes back to it, known to us or not. */
const SERVER_FIELDS = new Set([
  "id",
  "object",
  "data",
  "creationDate",
  "revisionDate",
  "deletedDate",
  "attachments",
  "collectionIds",
  "edit",
  "viewPassword",
  "permissions",
  "organizationUseTotp",
]);

/** The part of an item that a save sends back. @param {Cipher} cipher */
export function contentOf(cipher) {
  return Object.fromEntries(Object.entries(cipher).filter(([field]) => !SERVER_FIELDS.has(field)));
}

/**
 * Never fails: one damaged item must not hide the others.
 * @param {Cipher} cipher
 * @param {SymmetricKey} userKey
 * @returns {Promise<Item>}
 */
export async function openItem(cipher, userKey) {
  try {
    const key = cipher.key ? await userKey.unwrap(cipher.key) : userKey;
    const [name, username, uris] = await Promise.all([
      key.decryptText(cipher.name),
      key.decryptText(cipher.login?.username),
      Promise.all((cipher.login?.uris ?? []).map((stored) => openUri(stored, key, Boolean(cipher.key)))),
    ]);
    const websites = uris.filter((uri) => uri.verified).map(({ text, stored }) => ({ text, stored }));
    const unverifiedUris = uris.filter((uri) => !uri.verified).map((uri) => uri.stored);
    return { cipher, key, name, username, websites, unverifiedUris };
  } catch {
    return { cipher, key: null, name: "Unreadable item", username: "", websites: [], unverifiedUris: [] };
  }
}

/** @param {Item} item @returns {Promise<Secrets>} */
export async function openSecrets(item) {
  const key = keyOf(item);
  return {
    password: await key.decryptText(item.cipher.login?.password),
    notes: await key.decryptText(item.cipher.notes),
  };
}

/** @param {Item} item */
export function keyOf({ key }) {
  if (!key) throw new Error("It is damaged, or was encrypted with a key that this account does not have.");
  return key;
}

/**
 * The checksum stops a server from passing off another encrypted field as a website.
 * Items without their own key predate it.
 * @param {StoredUri} stored
 * @param {SymmetricKey} key
 * @param {boolean} needsChecksum
 */
async function openUri(stored, key, needsChecksum) {
  const text = await key.decryptText(stored.uri);
  const verified =
    !needsChecksum ||
    !text ||
    (await key.decryptText(stored.uriChecksum).catch(() => "")) === (await uriChecksum(text));
  return { text, stored, verified };
}

/** @param {string} uri */
export async function uriChecksum(uri) {
  return toBase64(await crypto.subtle.digest("SHA-256", toUtf8(uri)));
}
