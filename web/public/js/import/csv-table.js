// Finds the header of a CSV file, and the rows under it.

/** @import { Dialect, Row } from "./csv.js" */
import { t } from "../i18n/i18n.js";
import { csvRows, rowName } from "./csv.js";
import { COLUMNS, columnKey } from "./csv-record.js";
import { errorAt, FileError, lineName } from "./model.js";

/**
 * @typedef {object} Header
 * @property {string[]} names
 * @property {string[]} keys The names without case, spaces and punctuation.
 * @property {number} password The index of that column.
 * @property {Dialect} dialect
 * @property {number} line
 * @property {string} text The file from the header on.
 * @property {number} titleLines How many lines of text stand above it.
 */

const DELIMITERS = [",", ";", "\t", "|"];
const MAX_LINES_ABOVE = 30;
const SEPARATOR_LINE = /^"?sep=(.)/i;
const IDENTIFYING = [...COLUMNS.name, ...COLUMNS.url, ...COLUMNS.username];

/** @param {string} text @returns {Header} */
export function findHeader(text) {
  const stated = SEPARATOR_LINE.exec(text)?.[1];
  let line = 0;
  let titleLines = 0;
  for (const { 1: content, index } of text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    if (++line > MAX_LINES_ABOVE) break;
    for (const delimiter of stated ? [stated, ...DELIMITERS] : DELIMITERS) {
      const names = namesIn(content, delimiter);
      const keys = names.map(columnKey);
      const passwords = keys.flatMap((key, column) => (COLUMNS.password.includes(key) ? [column] : []));
      if (passwords.length === 0 || !keys.some((key) => IDENTIFYING.includes(key))) continue;
      if (passwords.length > 1)
        throw errorAt(lineName(line), t("Two columns have a name that means “password”. Rename one of them."));
      const padded = content.includes(`${delimiter} `) && !content.includes(`${delimiter}"`);
      const dialect = { delimiter, padded };
      return { names, keys, password: passwords[0], dialect, line, text: text.slice(index), titleLines };
    }
    if (/[^\s,;|"]/.test(content) && !SEPARATOR_LINE.test(content)) titleLines++;
  }
  throw new FileError(
    t(
      "The format is not recognized. A CSV file needs a header row that names its columns, such as: name, url, username, password, notes.",
    ),
  );
}

/** @param {string} line @param {string} delimiter */
function namesIn(line, delimiter) {
  try {
    const [row] = csvRows(line, { delimiter, padded: true });
    return row?.cells.map((name) => name.trim()) ?? [];
  } catch {
    return [];
  }
}

/** @param {Header} header @param {Dialect} dialect */
export function rowsIn(header, dialect) {
  /** The first row, and the first of each file that was pasted after it. @param {Row} row */
  const isHeader = ({ cells }) => header.keys.every((key, column) => columnKey(cells[column] ?? "") === key);
  /** @param {Row} row */
  const isEmpty = ({ cells }) => cells.every((cell) => !cell.trim());
  const all = [...csvRows(header.text, dialect, header.line)];
  const rows = all.slice(1).filter((row) => !isEmpty(row) && !isHeader(row));
  const allAlike = rows.length > 1 && rows.every((row) => row.cells.length === rows[0].cells.length);
  for (const row of rows) checkRow(row, header, allAlike);
  return rows;
}

/**
 * A delimiter in an unquoted password shifts the cells after it, so a row must fit the header.
 * @param {Row} row
 * @param {Header} header
 * @param {boolean} allAlike Then empty cells at the end are normal for this file, and not a sign of shifted cells.
 */
function checkRow(row, { names, password }, allAlike) {
  const counts = { found: row.cells.length, expected: names.length };
  const extra = row.cells.slice(names.length);
  if (extra.length > 0 && (extra.some(Boolean) || !allAlike)) {
    const cause = t(
      "It has {found} cells, and the header has {expected}. Put quotes around any value that holds the separator.",
      counts,
    );
    throw errorAt(rowName(row), cause);
  }
  if (counts.found <= password || (counts.found < counts.expected && !row.closed && !allAlike)) {
    const cause = t(
      "It has only {found} of the header's {expected} cells. The file may be cut short, or a note of several lines may lack its quotes.",
      counts,
    );
    throw errorAt(rowName(row), cause);
  }
}
