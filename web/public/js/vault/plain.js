// Whole items in the clear, in the shape of Bitwarden's JSON export.

/** @import { SymmetricKey } from "../crypto/symmetric-key.js" */
/** @import { Content, Item, Uri } from "./item.js" */
import { t } from "../i18n/i18n.js";
import { contentOf, keyOf, uriChecksum } from "./item.js";
import { typeOf } from "./item-types.js";

/** A whole field that is ciphertext, of any type. */
export const CIPHERTEXT = /^\d+\.[A-Za-z0-9+/=]{20,}(\|.*)?$/;
/** The only texts of an item that the protocol leaves unencrypted. */
const CLEAR_FIELDS = new Set([
  "organizationId",
  "folderId",
  "archivedDate",
  "creationDate",
  "lastUsedDate",
  "passwordRevisionDate",
]);
/** The texts that are shown or exported, beside those of the item's type. */
const COMMON_TEXTS = "name notes value uri uriChecksum password rpId credentialId keyValue".split(" ");

/**
 * Decrypts every field, those of newer clients too. Websites with a wrong checksum are left out.
 * @param {Item} item
 * @param {() => void} [onDamage] With it, a field that cannot be decrypted reads as empty. Without it, that throws.
 * @returns {Promise<Content>}
 */
export async function readItem(item, onDamage) {
  const plain = await decryptContent(item, onDamage);
  if (plain.login) {
    const uris = plain.login.uris ?? [];
    const trusted = await Promise.all(uris.map((uri) => isTrusted(item, uri)));
    plain.login.uris = uris.filter((_, at) => trusted[at]).map(({ uriChecksum: _, ...uri }) => uri);
    delete plain.login.uri;
  }
  return plain;
}

/**
 * The content with its lists entry for entry as they are stored.
 * @param {Item} item
 * @param {() => void} [onDamage]
 * @returns {Promise<Content>}
 */
export async function decryptContent(item, onDamage) {
  const key = keyOf(item);
  if (item.cipher.data) throw new Error(t("A newer app saved it in a format that the web vault does not read."));
  const { key: _, ...content } = contentOf(item.cipher);
  // Clear text in one of these is the server's own, such as a website of its choice, and so counts as damage.
  const mustBeEncrypted = new Set([...COMMON_TEXTS, ...typeOf(content).fields.map(({ name }) => name)]);
  return mapTexts(content, (text, field) => {
    if (!mustBeEncrypted.has(field) && !CIPHERTEXT.test(text)) return text;
    return key.decryptText(text).catch((error) => {
      if (!onDamage) throw error;
      onDamage();
      return "";
    });
  });
}

/** How many websites `readItem` left out. @param {Item} item @param {Pick<Content, "login">} plain */
export function countUntrusted({ cipher }, plain) {
  return (cipher.login?.uris?.length ?? 0) - (plain.login?.uris?.length ?? 0);
}

/** Items without their own key predate the checksum. @param {Item} item @param {Uri} decrypted */
export async function isTrusted({ cipher }, { uri, uriChecksum: stated }) {
  return !cipher.key || !uri || stated === (await uriChecksum(uri));
}

/**
 * Encrypts a new item under a key of its own.
 * @param {Content} plain What only the server may state, such as `id`, is dropped.
 * @param {SymmetricKey} ownerKey The user's, or the organization's.
 * @returns {Promise<Content>}
 */
export async function encryptItem(plain, ownerKey) {
  const { key, wrapped } = await ownerKey.createChild();
  const { key: _, ...content } = contentOf(/** @type {any} */ (plain));
  if (content.login?.uris) {
    const signed = content.login.uris.map(async (uri) => ({ ...uri, uriChecksum: await uriChecksum(uri.uri ?? "") }));
    content.login = { ...content.login, uris: await Promise.all(signed) };
  }
  /** @param {string} text @param {string} field */
  function encrypt(text, field) {
    if (!text) return null;
    return CLEAR_FIELDS.has(field) ? text : key.encryptText(text);
  }
  return { ...(await mapTexts(content, encrypt)), name: await key.encryptText(plain.name), key: wrapped };
}

/**
 * Finds ciphertext by its form, so that fields of newer clients are found too.
 * @param {unknown} value
 * @param {(encrypted: string) => Promise<string>} change
 */
export function mapCiphertext(value, change) {
  return mapTexts(value, (text) => (CIPHERTEXT.test(text) ? change(text) : text));
}

/**
 * @param {unknown} value
 * @param {(text: string, field: string) => unknown} change
 * @returns {Promise<any>} A copy.
 */
async function mapTexts(value, change, field = "") {
  if (typeof value === "string") return change(value, field);
  if (Array.isArray(value)) return Promise.all(value.map((entry) => mapTexts(entry, change, field)));
  if (!value || typeof value !== "object") return value;
  const entries = Object.entries(value).map(async ([name, inner]) => [name, await mapTexts(inner, change, name)]);
  return Object.fromEntries(await Promise.all(entries));
}
