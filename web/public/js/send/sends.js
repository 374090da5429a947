// The owner's Sends.

/** @import { Session } from "../session/session.js" */
/** @import { Bytes } from "../crypto/encoding.js" */
/** @import { SymmetricKey } from "../crypto/symmetric-key.js" */
/** @import { Vault } from "../vault/vault.js" */
import { vaultUrl } from "../api/http.js";
import { randomBytes, toBase64Url } from "../crypto/encoding.js";
import { t } from "../i18n/i18n.js";
import { byName } from "../vault/containers.js";
import { Policy, policiesInForce } from "../vault/policies.js";
import { deriveSendKey, hashSendPassword, SECRET_LENGTH } from "./keys.js";

export const SendType = /** @type {const} */ ({ text: 0, file: 1 });

/** How a recipient is checked. */
export const Protection = /** @type {const} */ ({ email: 0, password: 1, none: 2 });

/**
 * What the server can read of a Send, and enforces.
 * @typedef {object} AccessSettings
 * @property {number} authType
 * @property {string | null} emails
 * @property {string} deletionDate
 * @property {string | null} expirationDate
 * @property {number | null} maxAccessCount
 * @property {boolean} hideEmail
 * @property {boolean} disabled
 */

/**
 * What recipients get too. Its texts are encrypted.
 * @typedef {object} EncryptedSend
 * @property {number} type
 * @property {string} name
 * @property {{ text: string, hidden: boolean } | null} text
 * @property {{ id: string, fileName: string, size: string } | null} file
 */

/**
 * @typedef {AccessSettings & EncryptedSend & { id: string, accessId: string, key: string, notes: string | null,
 *   accessCount: number }} Stored
 */
/** @typedef {{ name: string, notes: string, text: string, fileName: string }} Texts */
/**
 * The secret is null if the Send cannot be decrypted.
 * @typedef {Texts & { stored: Stored, secret: Bytes | null }} Send
 */

/**
 * @typedef {object} Draft
 * @property {AccessSettings} settings
 * @property {string} name
 * @property {string} notes
 * @property {string} password Empty to keep the one that is set.
 * @property {{ text: string, hidden: boolean }} [text]
 * @property {File} [file] Only for a new Send.
 */

/** @typedef {{ noSend: boolean, mustShowEmail: boolean }} Rules */

/** @param {{ id: string }} stored */
const pathOf = ({ id }) => `api/sends/${encodeURIComponent(id)}`;

/** @param {Vault} vault @returns {Rules} */
export function sendRules(vault) {
  return {
    noSend: policiesInForce(vault, Policy.noSend).length > 0,
    mustShowEmail: policiesInForce(vault, Policy.sendOptions).some(({ data }) => data?.disableHideEmail),
  };
}

/** @param {Session} session */
export async function listSends(session) {
  /** @type {{ data: Stored[] }} */
  const { data } = await session.send("GET", "api/sends");
  return (await Promise.all(data.map((stored) => decryptSend(session, stored)))).sort(byName);
}

/** @param {EncryptedSend & { notes?: string | null }} encrypted @param {SymmetricKey} key @returns {Promise<Texts>} */
export async function readTexts(encrypted, key) {
  const parts = [encrypted.name, encrypted.notes, encrypted.text?.text, encrypted.file?.fileName];
  const [name, notes, text, fileName] = await Promise.all(parts.map((part) => key.decryptText(part)));
  return { name, notes, text, fileName };
}

/**
 * A damaged Send is listed too, so that it can be deleted.
 * @param {Session} session
 * @param {Stored} stored
 * @returns {Promise<Send>}
 */
async function decryptSend({ userKey }, stored) {
  try {
    const secret = await userKey.decrypt(stored.key);
    return { stored, secret, ...(await readTexts(stored, await deriveSendKey(secret))) };
  } catch {
    return { stored, secret: null, name: t("Unreadable Send"), notes: "", text: "", fileName: "" };
  }
}

/** @param {Send} send */
export function linkTo({ stored, secret }) {
  return secret ? vaultUrl(`#/send/${stored.accessId}/${toBase64Url(secret)}`).href : "";
}

/** @param {Session} session @param {Draft} draft @param {Send} [edited] */
export async function saveSend(session, { settings, name, notes, password, text, file }, edited) {
  const secret = edited?.secret ?? randomBytes(SECRET_LENGTH);
  const key = await deriveSendKey(secret);
  const request = {
    ...settings,
    type: text ? SendType.text : SendType.file,
    key: await session.userKey.encrypt(secret),
    name: await key.encryptText(name),
    notes: notes ? await key.encryptText(notes) : null,
    text: text && { text: await key.encryptText(text.text), hidden: text.hidden },
    password: password ? await hashSendPassword(password, secret) : null,
  };
  if (edited) return decryptSend(session, await session.send("PUT", pathOf(edited.stored), request));
  const stored = file ? await upload(session, request, file, key) : await session.send("POST", "api/sends", request);
  return decryptSend(session, stored);
}

/**
 * @param {Session} session
 * @param {object} request
 * @param {File} file
 * @param {SymmetricKey} key
 * @returns {Promise<Stored>}
 */
async function upload(session, request, file, key) {
  const encrypted = new Blob([await key.encryptFile(new Uint8Array(await file.arrayBuffer()))]);
  const fileName = await key.encryptText(file.name);
  const announcement = { ...request, file: { fileName }, fileLength: encrypted.size };
  const { sendResponse: stored } = await session.send("POST", "api/sends/file/v2", announcement);
  const form = new FormData();
  form.set("data", encrypted, fileName);
  try {
    await session.send("POST", `${pathOf(stored)}/file/${encodeURIComponent(stored.file.id)}`, form);
  } catch (error) {
    // No list shows a Send without its file, so the user could not delete it.
    await deleteSend(session, stored).catch(() => {});
    throw error;
  }
  return stored;
}

/** @param {Session} session @param {Stored} stored @param {boolean} disabled */
export function setDisabled(session, stored, disabled) {
  return session.send("PUT", pathOf(stored), { ...stored, password: null, disabled });
}

/** @param {Session} session @param {Stored} stored */
export function deleteSend(session, stored) {
  return session.send("DELETE", pathOf(stored));
}
