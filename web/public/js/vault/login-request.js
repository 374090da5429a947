/** @import { SymmetricKey } from "../crypto/symmetric-key.js" */
/** @import { Cipher, Item, StoredLogin, StoredUri, Website } from "./login-item.js" */
import { contentOf, keyOf, LOGIN, uriChecksum } from "./login-item.js";

/**
 * The fields that the user changed. Every other field keeps its ciphertext.
 * @typedef {object} LoginChanges
 * @property {string} [name]
 * @property {string} [username]
 * @property {string} [password]
 * @property {string} [notes]
 * @property {Website[]} [websites]
 */

/** @typedef {Partial<Cipher> & { login: StoredLogin } & Record<string, unknown>} LoginRequest */

/** As many as the official clients keep. */
const HISTORY_LENGTH = 5;

/** @param {LoginChanges} changes @param {SymmetricKey} userKey */
export async function newLoginRequest(changes, userKey) {
  const { key, wrapped } = await userKey.createChild();
  /** @type {LoginRequest} */
  const request = { type: LOGIN, key: wrapped, favorite: false, reprompt: 0, login: { uris: [] } };
  await applyChanges(request, changes, key, []);
  return request;
}

/** @param {Item} item @param {LoginChanges} changes @param {Date} [now] */
export async function editLoginRequest(item, changes, now = new Date()) {
  const { cipher } = item;
  const key = keyOf(item);
  /** @type {LoginRequest} */
  const request = {
    ...contentOf(cipher),
    login: { ...cipher.login },
    lastKnownRevisionDate: cipher.revisionDate,
  };
  await applyChanges(request, changes, key, item.unverifiedUris);

  const previous = cipher.login?.password;
  if (previous && changes.password !== undefined && changes.password !== (await key.decryptText(previous))) {
    const entry = { password: previous, lastUsedDate: now.toISOString() };
    request.passwordHistory = [entry, ...(cipher.passwordHistory ?? [])].slice(0, HISTORY_LENGTH);
    request.login.passwordRevisionDate = entry.lastUsedDate;
  }
  return request;
}

/**
 * @param {LoginRequest} request
 * @param {LoginChanges} changes
 * @param {SymmetricKey} key
 * @param {StoredUri[]} unverifiedUris
 */
async function applyChanges(request, { name, username, password, notes, websites }, key, unverifiedUris) {
  /** @param {string} text */
  const optional = (text) => (text ? key.encryptText(text) : null);
  const { login } = request;
  if (name !== undefined) request.name = await key.encryptText(name);
  if (notes !== undefined) request.notes = await optional(notes);
  if (username !== undefined) login.username = await optional(username);
  if (password !== undefined) login.password = await optional(password);
  if (websites !== undefined) {
    login.uris = [...(await Promise.all(websites.map((website) => sealWebsite(website, key)))), ...unverifiedUris];
    login.uri = login.uris[0]?.uri ?? null;
  }
}

/** @param {Website} website @param {SymmetricKey} key @returns {Promise<StoredUri>} */
async function sealWebsite({ text, stored }, key) {
  return {
    match: null,
    ...stored,
    uri: await key.encryptText(text),
    uriChecksum: await key.encryptText(await uriChecksum(text)),
  };
}
