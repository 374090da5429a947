// Writes Bitwarden's plain JSON and CSV.

/** @import { PlainItem } from "../import/model.js" */
/** @import { Collected } from "./collect.js" */
import { GUARD_COLUMN } from "../import/bitwarden-csv.js";
import { Type } from "../import/model.js";

/** @typedef {Pick<Collected, "organizationId" | "groups" | "items">} Exported */

const COMMON_COLUMNS =
  "type name notes fields reprompt archivedDate login_uri login_username login_password login_totp";

/** What a spreadsheet would run, also after spaces and in full-width signs. */
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/;

/** @param {Exported} exported */
export function toJson({ organizationId, groups, items }) {
  return JSON.stringify({ encrypted: false, [organizationId ? "collections" : "folders"]: groups, items }, null, 2);
}

/** @param {PlainItem} item */
export function fitsCsv({ type }) {
  return type === Type.login || type === Type.note;
}

/**
 * @param {Exported} exported
 * @param {boolean} [forSpreadsheet] Puts an apostrophe before each formula, and says where, so that import undoes it.
 */
export function toCsv(exported, forSpreadsheet = false) {
  const { columns, rows } = tableOf(exported);
  if (!forSpreadsheet) return write([columns, ...rows]);
  const guarded = rows.map((cells) => [
    ...cells.map((cell) => (FORMULA.test(cell) ? `'${cell}` : cell)),
    columns.filter((_, index) => FORMULA.test(cells[index])).join(" "),
  ]);
  // Without the mark, Excel reads UTF-8 as the system's code page.
  return `\uFEFF${write([[...columns, GUARD_COLUMN], ...guarded])}`;
}

/** @param {Exported} exported */
export function countFormulas(exported) {
  return tableOf(exported)
    .rows.flat()
    .filter((cell) => FORMULA.test(cell)).length;
}

/** @param {Exported} exported */
function tableOf({ organizationId, groups, items }) {
  const names = new Map(groups.map(({ id, name }) => [id, name]));
  const columns = `${organizationId ? "collections" : "folder favorite"} ${COMMON_COLUMNS}`.split(" ");
  const rows = items.filter(fitsCsv).map((item) => {
    const { login } = item;
    /** @type {Record<string, unknown>} */
    const cells = {
      ...item,
      collections: item.collectionIds?.flatMap((/** @type {string} */ id) => names.get(id) ?? []).join(","),
      folder: names.get(item.folderId),
      favorite: item.favorite ? 1 : "",
      type: item.type === Type.login ? "login" : "note",
      fields: item.fields?.map(({ name, value }) => `${name ?? ""}: ${value ?? ""}`).join("\n"),
      login_uri: joinUris(login?.uris ?? []),
      login_username: login?.username,
      login_password: login?.password,
      login_totp: login?.totp,
    };
    return columns.map((column) => String(cells[column] ?? ""));
  });
  return { columns, rows };
}

/**
 * The cell is itself a row of CSV. Quotes keep apart what would not be told from one address.
 * @param {{ uri?: string | null }[]} uris
 */
function joinUris(uris) {
  const texts = uris.flatMap(({ uri }) => uri || []);
  const areClear = texts.every((text, index) => !/[,"\r\n]/.test(text) && (index === 0 || /^\w+:\/\//.test(text)));
  return (areClear ? texts : texts.map(quoted)).join(",");
}

/** @param {string[][]} rows */
function write(rows) {
  /** @param {string} cell */
  const protectedCell = (cell) => (/[",;\t\r\n]|^\s|\s$/.test(cell) ? quoted(cell) : cell);
  return rows.map((cells) => `${cells.map(protectedCell).join(",")}\r\n`).join("");
}

/** @param {string} text */
function quoted(text) {
  return `"${text.replaceAll('"', '""')}"`;
}
