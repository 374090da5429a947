/** @import { Contents, PlainItem } from "./model.js" */
/** @import { XmlElement } from "./xml.js" */
import { plural, t } from "../i18n/i18n.js";
import { customField, errorAt, FileError, lineName, listOf, loginOrNote } from "./model.js";
import { isoDate } from "./plain-item.js";
import { childOf, childrenOf, parseXml, textOf } from "./xml.js";

/** @typedef {Map<string, { value: string, hidden: boolean }>} Strings */

const SECONDS_FROM_YEAR_1_TO_1970 = 62_135_596_800;

/** @param {string} text @returns {Contents} */
export function readKeePassXml(text) {
  const file = parseXml(text);
  if (file.name !== "KeePassFile") {
    throw new FileError(t("This XML is not a KeePass export. Export as KeePass XML (2.x)."));
  }
  const recycleBin = textOf(childOf(file, "Meta"), "RecycleBinUUID").trim();
  /** @type {Contents} */
  const contents = { format: "KeePass XML", entries: [], groups: [], remarks: [] };
  /** @type {Record<"attachments" | "groupNotes" | "references", string[]>} */
  const noted = { attachments: [], groupNotes: [], references: [] };
  let recycled = 0;

  /** @param {XmlElement} group @param {string} path Empty for the database's root. */
  function readGroup(group, path) {
    if (path && recycleBin && textOf(group, "UUID").trim() === recycleBin) {
      recycled += countEntries(group);
      return;
    }
    if (path) contents.groups.push(path);
    if (textOf(group, "Notes").trim()) noted.groupNotes.push(textOf(group, "Name"));
    for (const entry of childrenOf(group, "Entry")) {
      const item = readEntry(entry);
      if (childOf(entry, "Binary")) noted.attachments.push(item.name);
      if (/\{REF:/i.test(`${item.login?.username}${item.login?.password}`)) noted.references.push(item.name);
      contents.entries.push({ where: lineName(entry.line), item, groups: path ? [path] : [] });
    }
    for (const child of childrenOf(group, "Group")) {
      const name = textOf(child, "Name").trim() || t("No name");
      readGroup(child, path ? `${path}/${name}` : name);
    }
  }
  for (const root of childrenOf(childOf(file, "Root"), "Group")) readGroup(root, "");

  const [attachments, groupNotes, references] = Object.values(noted).map(listOf);
  contents.remarks = [
    recycled > 0 && plural(recycled, "One item in the trash is left out.", "{count} items in the trash are left out."),
    attachments && t("Attachments are left out. Add them by hand to: {list}.", { list: attachments }),
    groupNotes && t("The notes of these groups are left out: {list}.", { list: groupNotes }),
    references && t("References to other entries are imported as plain text in: {list}.", { list: references }),
    t("Icons, dates and auto-type settings are left out. Only the passwords are kept from an entry's history."),
  ].flatMap((remark) => remark || []);
  return contents;
}

/** @param {XmlElement} group @returns {number} */
function countEntries(group) {
  return childrenOf(group, "Group").reduce(
    (sum, child) => sum + countEntries(child),
    childrenOf(group, "Entry").length,
  );
}

/** @param {XmlElement} entry @returns {PlainItem} */
function readEntry(entry) {
  const strings = stringsOf(entry);
  /** @param {string} key */
  const take = (key) => {
    const value = strings.get(key)?.value ?? "";
    strings.delete(key);
    return value;
  };
  const password = take("Password");
  const otherUrls = [...strings.keys()].filter((key) => /^KP2A_URL(_\d+)?$/.test(key));
  // With other than the usual settings, the secret alone would give wrong codes.
  const isUsualTotp = !["Length", "Period", "Algorithm"].some((setting) => strings.has(`TimeOtp-${setting}`));
  const item = loginOrNote({
    name: take("Title"),
    notes: take("Notes"),
    uris: ["URL", ...otherUrls].map(take),
    username: take("UserName"),
    password,
    totp: take("otp").replace(/^key=([^&]*)$/, "$1") || (isUsualTotp ? take("TimeOtp-Secret-Base32") : ""),
  });
  item.fields = [...strings].map(([name, { value, hidden }]) => customField(name, value, hidden));
  for (const name of ["Tags", "OverrideURL"]) {
    if (textOf(entry, name).trim()) item.fields.push(customField(name, textOf(entry, name)));
  }
  item.passwordHistory = earlierPasswords(entry, password);
  return item;
}

/** @param {XmlElement} entry @returns {Strings} */
function stringsOf(entry) {
  /** @type {Strings} */
  const strings = new Map();
  for (const string of childrenOf(entry, "String")) {
    const [name, value] = [textOf(string, "Key").trim(), childOf(string, "Value")];
    if (!value?.text) continue;
    const where = lineName(value.line);
    if (value.attributes.get("Protected") === "True") {
      throw errorAt(where, t("This value is still encrypted. Export as KeePass XML (2.x)."));
    }
    if (value.children.length > 0) throw errorAt(where, t("The XML is not well formed here."));
    if (strings.has(name)) throw errorAt(where, t("The entry has two values for {name}.", { name }));
    strings.set(name, { value: value.text, hidden: value.attributes.get("ProtectInMemory") === "True" });
  }
  return strings;
}

/**
 * Newest first. KeePass keeps the whole entry at every edit, oldest first.
 * @param {XmlElement} entry
 * @param {string} current
 */
function earlierPasswords(entry, current) {
  const seen = new Set([current, ""]);
  return childrenOf(childOf(entry, "History"), "Entry")
    .reverse()
    .flatMap((version) => {
      const password = stringsOf(version).get("Password")?.value ?? "";
      if (seen.has(password)) return [];
      seen.add(password);
      return [{ password, lastUsedDate: readTime(textOf(childOf(version, "Times"), "LastModificationTime").trim()) }];
    });
}

/** @param {string} text ISO 8601, or from KDBX 4 the seconds since year 1, little-endian in base64. */
function readTime(text) {
  if (!/^[A-Za-z\d+/]{7}AAAA=$/.test(text)) return isoDate(text);
  const seconds = [...atob(text)].reduceRight((sum, byte) => sum * 256 + byte.charCodeAt(0), 0);
  return isoDate(new Date((seconds - SECONDS_FROM_YEAR_1_TO_1970) * 1000).toISOString());
}
