/** @import { Contents, PlainItem } from "./model.js" */
/** @import { Kind, Shape } from "./plain-item.js" */
import { phrase, plural, t } from "../i18n/i18n.js";
import { errorAt, FileError, lineAt, listOf, loginOrNote } from "./model.js";
import { ITEM_SHAPE, isoDate, SECTIONS } from "./plain-item.js";

/** These belong to the vault that the file came from. */
const BOOKKEEPING = new Set(
  "id object key organizationId folderId collectionIds creationDate revisionDate deletedDate uriChecksum".split(" "),
);

/** @type {Record<Kind, { read: (value: unknown) => unknown, wanted: string }>} */
const KINDS = {
  // A number is refused: 007 and 1e3 cannot be recovered from it.
  text: { read: (value) => (typeof value === "string" ? value : undefined), wanted: phrase("text in quotes") },
  digits: {
    read: (value) => (typeof value === "object" ? undefined : String(value)),
    wanted: phrase("text in quotes"),
  },
  number: {
    read: (value) => (/^\d{1,9}$/.test(String(value)) ? Number(value) : undefined),
    wanted: phrase("a number"),
  },
  flag: { read: (value) => (typeof value === "boolean" ? value : undefined), wanted: phrase("true or false") },
  date: { read: (value) => isoDate(String(value)), wanted: phrase("a date such as 2026-08-20") },
};

/** @param {string} text @returns {any} */
export function parseJson(text) {
  try {
    return JSON.parse(text);
  } catch (error) {
    // The browser's own message may quote a password.
    const offset = /position (\d+)/.exec(String(error))?.[1];
    const cause = t("The JSON is not well formed. The file may be cut short, or may have been edited.");
    throw offset ? errorAt(lineAt(text, Number(offset)), cause) : new FileError(cause);
  }
}

/** @param {any} file A personal or an organization's export, in the clear. @returns {Contents} */
export function readBitwardenJson(file) {
  if (file?.encrypted) {
    throw new FileError(
      t("Only the account that made this export can open it. Export again, as password-protected or as plain JSON."),
    );
  }
  if (!Array.isArray(file?.items))
    throw new FileError(t("This JSON is not a Bitwarden export: it has no list of items."));
  /** @type {Map<unknown, string>} */
  const groupNames = new Map();
  for (const group of [file.folders, file.collections].flat()) {
    if (typeof group?.name === "string" && group.name.trim()) groupNames.set(group.id ?? Symbol(), group.name);
  }

  /** @type {Contents} */
  const contents = { format: "Bitwarden JSON", entries: [], groups: [...groupNames.values()], remarks: [] };
  const unknown = new Set(Object.keys(file).filter((name) => !/^(encrypted|folders|collections|items)$/.test(name)));
  for (const [index, given] of file.items.entries()) {
    if (given?.deletedDate) continue;
    const place = t("Item {number}", { number: String(index + 1) });
    const where = typeof given?.name === "string" ? `${place} (${given.name.slice(0, 60)})` : place;
    const item = completed(readObject(given, ITEM_SHAPE, { where, path: "", unknown }), where);
    const groups = [given.folderId, given.collectionIds].flat().flatMap((id) => groupNames.get(id) ?? []);
    contents.entries.push({ where, item, groups });
  }

  const trashed = file.items.length - contents.entries.length;
  if (trashed > 0) {
    contents.remarks.push(
      plural(trashed, "One item in the trash is left out.", "{count} items in the trash are left out."),
    );
  }
  if (unknown.size > 0) {
    contents.remarks.push(t("These fields are unknown and are left out: {list}.", { list: listOf(unknown) }));
  }
  return contents;
}

/**
 * @param {any} given
 * @param {Shape} shape
 * @param {{ where: string, path: string, unknown: Set<string> }} context
 * @returns {any}
 */
function readObject(given, shape, context) {
  /** @param {string} member @param {string} wanted */
  const mustBe = (member, wanted) => errorAt(context.where, t("{member} must be {wanted}.", { member, wanted }));
  if (!given || typeof given !== "object" || Array.isArray(given)) {
    throw mustBe(context.path || t("The item"), t("an object"));
  }
  /** @type {Record<string, unknown>} */
  const read = {};
  for (const [name, value] of Object.entries(given)) {
    if (value === null || value === "" || value.length === 0) continue;
    const path = context.path ? `${context.path}.${name}` : name;
    const kind = Object.hasOwn(shape, name) ? shape[name] : undefined;
    if (!kind) {
      if (!BOOKKEEPING.has(name)) context.unknown.add(path);
    } else if (Array.isArray(kind)) {
      if (!Array.isArray(value)) throw mustBe(path, t("a list"));
      read[name] = value.filter(Boolean).map((entry) => readObject(entry, kind[0], { ...context, path }));
    } else if (typeof kind === "object") {
      read[name] = readObject(value, kind, { ...context, path });
    } else {
      read[name] = KINDS[kind].read(value);
      if (read[name] === undefined) throw mustBe(path, t(KINDS[kind].wanted));
    }
  }
  return read;
}

/** @param {PlainItem} item @param {string} where */
function completed(item, where) {
  const section = SECTIONS[item.type - 1];
  if (!section) throw errorAt(where, t("Its type is missing, or is not one that this vault knows."));
  if (!item.name) {
    const uris = (item.login?.uris ?? []).map((/** @type {{ uri?: string }} */ { uri = "" }) => uri);
    item.name = loginOrNote({ name: "", notes: "", uris, username: "", password: "", totp: "" }).name;
  }
  item[section] ??= section === "secureNote" ? { type: 0 } : {};
  const missing = section === "sshKey" && Object.keys(ITEM_SHAPE.sshKey).find((member) => !item.sshKey[member]);
  if (missing) throw errorAt(where, t("The SSH key lacks its {member}.", { member: missing }));
  return item;
}
