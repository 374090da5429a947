// What every reader of a file produces.

import { t } from "../i18n/i18n.js";

/** @typedef {{ type: number, name: string, value: string, linkedId?: number }} PlainField */

/**
 * An item in the clear, in the form of Bitwarden's JSON export.
 * @typedef {{ type: number, name: string, fields?: PlainField[] } & Record<string, any>} PlainItem
 */

/**
 * @typedef {object} Entry
 * @property {string} where Its place in the file, as a message begins with it: "Row 4".
 * @property {PlainItem} item
 * @property {string[]} groups The names of its folder or collections.
 */

/**
 * @typedef {object} Contents
 * @property {string} format
 * @property {Entry[]} entries
 * @property {string[]} groups Folders or collections that the file lists, with or without items.
 * @property {string[]} remarks What was left out or moved, for the preview.
 */

/**
 * @typedef {{ encoding?: string, escapes?: string, spaces?: string, password?: string }} Answers What the user said
 *   about the file.
 */
/** @typedef {{ value: string, label: string, sample: { where: string, text: string }[] }} Reading */

export const Type = { login: 1, note: 2, card: 3, identity: 4 };

const SECRET_NAME = /pass|senha|secret|key|token|\bpin\b|cvv|cvc|code|number|otp|seed/i;
const MAX_LISTED = 8;

/** The file cannot be imported as it is. The message names the cause and the place. */
export class FileError extends Error {}

/** The file cannot be read until the user answers. */
export class Question extends Error {
  /** @param {keyof Answers} topic @param {string} message @param {Reading[]} [readings] To choose from. */
  constructor(topic, message, readings = []) {
    super(message);
    this.topic = topic;
    this.readings = readings;
  }
}

/** @param {string} where @param {string} cause */
export function errorAt(where, cause) {
  return new FileError(`${where}: ${cause}`);
}

/** @param {string} text @param {number} offset */
export function lineAt(text, offset) {
  return lineName(text.slice(0, offset).split(/\r\n?|\n/).length);
}

/** @param {number} line */
export function lineName(line) {
  return t("Line {line}", { line: String(line) });
}

/** @param {string} name @param {string} value @param {boolean} [hidden] @returns {PlainField} */
export function customField(name, value, hidden = SECRET_NAME.test(name)) {
  return { type: hidden ? 1 : 0, name, value };
}

/** @param {Iterable<string>} names */
export function listOf(names) {
  const all = [...new Set(names)];
  return all.slice(0, MAX_LISTED).join(", ") + (all.length > MAX_LISTED ? ", …" : "");
}

/** Windows writes two characters for a line break. @param {string} text */
export function withPlainBreaks(text) {
  return text.replace(/\r\n?/g, "\n");
}

/**
 * Makes a login, or a note if there is nothing to log in with. One without a name is called after its site.
 * @param {{ name: string, notes: string, uris: string[], username: string, password: string, totp: string }} parts
 * @param {boolean} [isLogin] For a format that states it.
 * @returns {PlainItem}
 */
export function loginOrNote({ name, notes, uris, username, password, totp }, isLogin = false) {
  const addresses = uris.map((uri) => uri.trim()).filter(Boolean);
  const common = {
    name: name.trim() || siteName(addresses[0] ?? "") || username.trim() || t("No name"),
    notes: withPlainBreaks(notes),
    fields: [],
  };
  if (!isLogin && addresses.length === 0 && !username && !password && !totp) {
    return { type: Type.note, ...common, secureNote: { type: 0 } };
  }
  const login = { username, password, totp: totp.trim(), uris: addresses.map((uri) => ({ uri })) };
  return { type: Type.login, ...common, login };
}

/** @param {string} address */
function siteName(address) {
  return address.replace(/^[a-z][\w+.-]*:\/\/([^/]*@)?(www\.)?/i, "").split(/[/?#]/)[0];
}
