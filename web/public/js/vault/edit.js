// Requests that change an item. Whatever the user did not change keeps its ciphertext, known to us or not.

/** @import { SymmetricKey } from "../crypto/symmetric-key.js" */
/** @import { Content, Item, Uri } from "./item.js" */
import { t } from "../i18n/i18n.js";
import { contentOf, keyOf, uriChecksum } from "./item.js";
import { FieldKind, isKnownType, NOTE, typeOf } from "./item-types.js";
import { mapCiphertext } from "./plain.js";

/**
 * Text is encrypted, and anything else is stored as it is.
 * @typedef {Record<string, string | number | boolean | null>} Values
 */

/**
 * An entry of a list: as it is stored, if it is, and what has changed in it.
 * @typedef {{ stored?: object, changed: Values }} Row
 */

/**
 * @typedef {object} Changes
 * @property {Values} [item] Such as `name` and `notes`.
 * @property {Values} [section] The fields of its type.
 * @property {string | null} [folderId]
 * @property {Row[]} [uris] The whole list.
 * @property {Row[]} [fields] The whole list.
 */

/** As many as the official clients keep. */
const HISTORY_LENGTH = 5;

/** What a new item is edited from. @param {number} type @param {SymmetricKey} key @returns {Item} */
export function blankItem(type, key) {
  const section = { [typeOf({ type }).section]: type === NOTE ? { type: 0 } : {} };
  return { key, name: "", cipher: { id: "", revisionDate: "", type, name: "", reprompt: 0, ...section } };
}

/** What a clone is edited from. A passkey has a counter, and so must exist once. @param {Item} item @returns {Item} */
export function cloneOf(item) {
  const { passwordHistory: _, archivedDate: __, ...cipher } = item.cipher;
  if (cipher.login) cipher.login = { ...cipher.login, fido2Credentials: null };
  return { ...item, cipher: { ...cipher, id: "" } };
}

/** @param {Item} item @param {Changes} changes @param {Date} [now] @returns {Promise<Content>} */
export async function applyChanges(item, changes, now = new Date()) {
  const { cipher } = item;
  const key = keyOf(item);
  if (cipher.data || !isKnownType(cipher)) throw new Error(t("Only a newer app can edit this item."));
  const { section } = typeOf(cipher);
  /** @type {Content} */
  const content = { ...contentOf(cipher), ...(await encryptValues(changes.item, key)) };
  content[section] = { ...cipher[section], ...(await encryptValues(changes.section, key)) };
  if (changes.folderId !== undefined) content.folderId = changes.folderId;
  if (changes.fields) content.fields = await encryptRows(changes.fields, key);
  if (changes.uris) {
    const uris = await encryptRows(await Promise.all(changes.uris.map(withChecksum)), key);
    content.login = { ...content.login, uris, uri: uris[0]?.uri ?? null };
  }
  if (cipher.id) await recordHistory(item, changes, content, now.toISOString());
  return content;
}

/**
 * Encrypts the content again, under a new item key.
 * @param {Content} content
 * @param {SymmetricKey} from The key of its fields.
 * @param {SymmetricKey} ownerKey
 */
export async function reencryptWithNewKey({ key: oldKey, ...fields }, from, ownerKey) {
  const { key, wrapped } = await ownerKey.createChild();
  /** @param {string} encrypted */
  const reencrypt = async (encrypted) => key.encrypt(await from.decrypt(encrypted));
  /** @type {Content} */
  const content = { ...(await mapCiphertext(fields, reencrypt)), key: wrapped };
  if (!oldKey && content.login?.uris) {
    /** Apps hide a website without a checksum once its item has a key. @param {Uri} entry */
    const sign = async (entry) => ({
      ...entry,
      uriChecksum: await key.encryptText(await uriChecksum(await key.decryptText(entry.uri))),
    });
    content.login.uris = await Promise.all(content.login.uris.map(sign));
  }
  return { content, reencrypt };
}

/**
 * Gives a personal item to an organization. Its files stay as they are, each under a key that moves with the item.
 * @param {Item} item
 * @param {SymmetricKey} userKey
 * @param {{ id: string, key: SymmetricKey | null }} organization
 */
export async function shareRequest(item, userKey, organization) {
  const { cipher } = item;
  const identity = { id: cipher.id, organizationId: organization.id, lastKnownRevisionDate: cipher.revisionDate };
  const { content, reencrypt } = cipher.key
    ? {
        content: { ...contentOf(cipher), key: await keyOf(organization).encrypt(await userKey.decrypt(cipher.key)) },
        reencrypt: async (/** @type {string} */ encrypted) => encrypted,
      }
    : await reencryptWithNewKey(contentOf(cipher), keyOf(item), keyOf(organization));
  const files = (cipher.attachments ?? []).map(async ({ id, fileName, key }) => [
    id,
    { fileName: await reencrypt(fileName), key: await reencrypt(key) },
  ]);
  return { ...content, ...identity, attachments2: Object.fromEntries(await Promise.all(files)) };
}

/** @param {Values | undefined} values @param {SymmetricKey} key */
async function encryptValues(values = {}, key) {
  const entries = Object.entries(values).map(async ([name, value]) => {
    if (typeof value !== "string") return [name, value];
    return [name, value ? await key.encryptText(value) : null];
  });
  return Object.fromEntries(await Promise.all(entries));
}

/** @param {Row[]} rows @param {SymmetricKey} key @returns {Promise<any[]>} */
function encryptRows(rows, key) {
  return Promise.all(rows.map(async ({ stored, changed }) => ({ ...stored, ...(await encryptValues(changed, key)) })));
}

/** @param {Row} row @returns {Promise<Row>} */
async function withChecksum({ stored, changed }) {
  if (typeof changed.uri !== "string") return { stored, changed };
  return { stored, changed: { ...changed, uriChecksum: await uriChecksum(changed.uri) } };
}

/**
 * Keeps the password, and the hidden fields, that an edit replaces or removes.
 * @param {Item} item
 * @param {Changes} changes
 * @param {Content} content
 * @param {string} lastUsedDate
 */
async function recordHistory(item, changes, content, lastUsedDate) {
  const key = keyOf(item);
  const { login, fields, passwordHistory } = item.cipher;
  const replaced = [];
  const password = changes.section?.password;
  if (login?.password && password !== undefined && password !== (await key.decryptText(login.password))) {
    replaced.push(login.password);
    content.login = { ...content.login, passwordRevisionDate: lastUsedDate };
  }
  for (const { type, name, value } of fields ?? []) {
    if (type !== FieldKind.hidden || !value || content.fields?.some((kept) => kept.value === value)) continue;
    replaced.push(await key.encryptText(`${await key.decryptText(name)}: ${await key.decryptText(value)}`));
  }
  if (replaced.length === 0) return;
  const entries = replaced.map((encrypted) => ({ password: encrypted, lastUsedDate }));
  content.passwordHistory = [...entries, ...(passwordHistory ?? [])].slice(0, HISTORY_LENGTH);
}
