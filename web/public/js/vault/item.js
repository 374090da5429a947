/** @import { SymmetricKey } from "../crypto/symmetric-key.js" */
import { toBase64, toUtf8 } from "../crypto/encoding.js";
import { t } from "../i18n/i18n.js";

/** @typedef {{ uri?: string | null, uriChecksum?: string | null, match?: number | null }} Uri */
/** @typedef {{ type: number, name?: string | null, value?: string | null, linkedId?: number | null }} CustomField */
/** @typedef {{ id: string, fileName: string, key: string, size?: string }} Attachment */

/**
 * @typedef {object} Login
 * @property {string | null} [username]
 * @property {string | null} [password]
 * @property {string | null} [passwordRevisionDate]
 * @property {string | null} [totp]
 * @property {string | null} [uri]
 * @property {Uri[] | null} [uris]
 * @property {Record<string, string>[] | null} [fido2Credentials]
 */

/**
 * What a client writes of an item. Newer clients may write more, at any depth.
 * @typedef {object} KnownContent
 * @property {number} type
 * @property {string} name
 * @property {string | null} [key]
 * @property {string | null} [notes]
 * @property {string | null} [organizationId]
 * @property {string | null} [folderId]
 * @property {string | null} [archivedDate]
 * @property {boolean} [favorite]
 * @property {number} [reprompt]
 * @property {Login | null} [login]
 * @property {CustomField[] | null} [fields]
 * @property {{ password: string, lastUsedDate: string }[] | null} [passwordHistory]
 */

/** @typedef {KnownContent & Record<string, any>} Content */

/**
 * @typedef {object} ServerFields
 * @property {string} id
 * @property {string} revisionDate
 * @property {string} [creationDate]
 * @property {string | null} [deletedDate]
 * @property {string | null} [data] The whole item in one envelope, as some newer clients write it.
 * @property {Attachment[] | null} [attachments]
 * @property {string[]} [collectionIds]
 * @property {boolean} [edit]
 * @property {boolean} [viewPassword]
 * @property {{ delete: boolean, restore: boolean }} [permissions]
 */

/** An item as the server holds it. @typedef {Content & ServerFields} Cipher */

/**
 * What the list needs of an item. Its secrets stay encrypted until it is opened.
 * @typedef {object} Item
 * @property {Cipher} cipher
 * @property {SymmetricKey | null} key The key of its fields. Null if the item cannot be decrypted.
 * @property {string} name
 */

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
  return /** @type {Content} */ (
    Object.fromEntries(Object.entries(cipher).filter(([field]) => !SERVER_FIELDS.has(field)))
  );
}

/**
 * Never fails: one damaged item must not hide the others.
 * @param {Cipher} cipher
 * @param {SymmetricKey | null | undefined} ownerKey The user's, or the organization's.
 * @returns {Promise<Item>}
 */
export async function decryptItemName(cipher, ownerKey) {
  try {
    const key = cipher.key ? await ownerKey?.unwrap(cipher.key) : ownerKey;
    if (key) return { cipher, key, name: await key.decryptText(cipher.name) };
  } catch {}
  return { cipher, key: null, name: t("Unreadable item") };
}

/** @param {{ key: SymmetricKey | null }} owner An item or an organization. */
export function keyOf({ key }) {
  if (!key) throw new Error(t("It is damaged, or was encrypted with a key that this account does not have."));
  return key;
}

/** It stops a server from passing off another encrypted field as a website. @param {string} uri */
export async function uriChecksum(uri) {
  return toBase64(await crypto.subtle.digest("SHA-256", toUtf8(uri)));
}
