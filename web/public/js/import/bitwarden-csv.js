/** @import { CsvRecord } from "./csv-record.js" */
/** @import { PlainField } from "./model.js" */
import { csvRows } from "./csv.js";
import { readLogin } from "./csv-login.js";
import { columnKey } from "./csv-record.js";
import { customField, withPlainBreaks } from "./model.js";
import { isoDate } from "./plain-item.js";

/** In our export for spreadsheets, it names the cells of its row that were given an apostrophe. */
export const GUARD_COLUMN = "apostrophe_added_to";

/** Bitwarden joins addresses with commas, and does not protect the commas within one. */
const BEFORE_ADDRESS =
  /,(?=\s*(?:[a-z][\w+.-]*:\/\/|\^|localhost\b|[\w-]+(?:\.[\w-]+)*\.[a-z]{2,}(?:[:/,]|$)|\d+(?:\.\d+){3}))/i;

/** @param {CsvRecord} record */
export function readBitwardenRow(record) {
  for (const name of record.take([columnKey(GUARD_COLUMN)]).match(/\S+/g) ?? []) {
    record.edit(columnKey(name), (value) => value.replace(/^'/, ""));
  }
  const type = record.takeAs(["type"], (value) => /^\s*(login|note)\s*$/i.exec(value)?.[1].toLowerCase());
  const { item, groups } = readLogin(record, { splitUris, isLogin: type === "login" });
  item.fields = readFields(record.take(["fields"]));
  item.reprompt = Number(record.takeFlag(["reprompt"]));
  item.archivedDate = record.takeAs(["archiveddate"], isoDate);
  // A comma before a space is part of a name, as in "Sales, Europe".
  const collections = record.take(["collections"]).split(/,(?! )/);
  return { item, groups: [...groups, ...collections.map((name) => name.trim()).filter(Boolean)] };
}

/** @param {string} cell */
function splitUris(cell) {
  if (/(^|,)"/.test(cell)) {
    try {
      return [...csvRows(cell, { delimiter: "," })].flatMap((row) => row.cells);
    } catch {
      // The quote is part of an address.
    }
  }
  return cell.split(BEFORE_ADDRESS);
}

/** Each is "name: value". A line without a name continues the value above it. @param {string} cell */
function readFields(cell) {
  /** @type {PlainField[]} */
  const fields = [];
  for (const line of cell ? withPlainBreaks(cell).split("\n") : []) {
    const split = line.indexOf(": ");
    const previous = fields.at(-1);
    if (split >= 0) fields.push(customField(line.slice(0, split), line.slice(split + 2)));
    else if (previous) previous.value += `\n${line}`;
    else fields.push(customField("", line));
  }
  return fields;
}
