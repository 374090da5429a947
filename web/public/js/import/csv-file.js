/** @import { CsvFormat } from "./csv-formats.js" */
/** @import { Answers, Contents, PlainItem } from "./model.js" */
import { plural, t } from "../i18n/i18n.js";
import { rowName } from "./csv.js";
import { isUneditedKeePassFile, readRows } from "./csv-dialect.js";
import { CSV_FORMATS } from "./csv-formats.js";
import { CsvRecord } from "./csv-record.js";
import { findHeader } from "./csv-table.js";
import { customField, listOf, Type } from "./model.js";

/** What spreadsheets make of long numbers and of formulas. */
const RETYPED = /^(\d([.,]\d+)?E\+\d\d|#(NAME\?|NOME\?|VALUE!|VALOR!|REF!|DIV\/0!))$/;

/** @param {string} text @param {Answers} answers @returns {Contents} */
export function readCsv(text, answers) {
  const header = findHeader(text);
  const format = /** @type {CsvFormat} */ (
    CSV_FORMATS.find((each) => each.matches((key) => header.keys.includes(key)))
  );
  /** @type {Contents} */
  const contents = { format: format.name, entries: [], groups: [], remarks: [] };
  /** @type {Record<"moved" | "dropped" | "skipped" | "retyped" | "entities", string[]>} */
  const noted = { moved: [], dropped: [], skipped: [], retyped: [], entities: [] };

  for (const row of readRows(header, format.escapes, answers)) {
    const where = rowName(row);
    const record = new CsvRecord(header, row.cells);
    const { item, groups } = format.read(record);
    if (!item) {
      contents.groups.push(...groups);
      if (groups.length === 0) noted.skipped.push(where);
      continue;
    }
    for (const { key, name, value } of record.rest()) {
      const isBookkeeping = format.bookkeeping?.includes(key);
      noted[isBookkeeping ? "dropped" : "moved"].push(name);
      if (!isBookkeeping) item.fields?.push(customField(name, value));
    }
    const password = row.cells[header.password];
    // Spreadsheets do not know KeePass's \", and garble the value around it.
    const isGarbled = format.escapes === "backslash" && !isUneditedKeePassFile(header) && /\\.*"/.test(password);
    if (isGarbled || RETYPED.test(password)) noted.retyped.push(where);
    if (format.name === "LastPass CSV" && /&(amp|lt|gt);/.test(password)) noted.entities.push(where);
    if (isBlank(item)) noted.skipped.push(where);
    else contents.entries.push({ where, item, groups });
  }

  /** @param {string[]} names @param {(values: { list: string }) => string} remark */
  const about = (names, remark) => (names.length > 0 ? [remark({ list: listOf(names) })] : []);
  if (header.titleLines > 0) {
    contents.remarks.push(
      plural(
        header.titleLines,
        "The line above the header is left out.",
        "{count} lines above the header are left out.",
      ),
    );
  }
  contents.remarks.push(
    ...about(noted.moved, (list) => t("These columns become custom fields: {list}.", list)),
    ...about(noted.dropped, (list) =>
      t("These columns are used only by the other program and are left out: {list}.", list),
    ),
    ...about(noted.skipped, (list) => t("Rows that hold no item are left out: {list}.", list)),
    ...about(noted.retyped, (list) =>
      t(
        "A spreadsheet seems to have changed the password in: {list}. It is imported exactly as it is in the file.",
        list,
      ),
    ),
    ...about(noted.entities, (list) =>
      t(
        "LastPass may have written &amp; instead of & in the password in: {list}. It is imported exactly as it is in the file.",
        list,
      ),
    ),
  );
  return contents;
}

/** Such as a spreadsheet's row of totals. @param {PlainItem} item */
function isBlank({ type, name, notes, fields }) {
  return type === Type.note && name === t("No name") && !notes && !fields?.length;
}
