// Splits CSV into rows and cells. It refuses quotes that could be read in two ways.

import { t } from "../i18n/i18n.js";
import { errorAt } from "./model.js";

/**
 * @typedef {object} Dialect
 * @property {string} delimiter
 * @property {keyof typeof ESCAPES} [escapes]
 * @property {boolean} [padded] Spaces may stand before an opening quote.
 * @property {boolean} [trimmed] Spaces around a value without quotes are not part of it.
 */

/** @typedef {{ number: number, line: number, cells: string[], closed: boolean }} Row Closed by a line break. */

/** What stands for a quote, or for a backslash, inside quotes. */
const ESCAPES = { doubled: /""|"/g, backslash: /\\["\\]?|"/g, backslashQuote: /\\"|"/g };

/**
 * @param {string} text
 * @param {Dialect} dialect
 * @param {number} [firstLine] The number in the file of the text's first line.
 * @returns {Generator<Row>}
 */
export function* csvRows(text, { delimiter, escapes = "doubled", padded, trimmed }, firstLine = 1) {
  const special = new RegExp(ESCAPES[escapes]);
  let at = 0;
  let line = firstLine;
  const atCellEnd = () => at >= text.length || text[at] === delimiter || text[at] === "\n" || text[at] === "\r";

  /** @param {Row} row */
  function quotedCell(row) {
    let value = "";
    for (at++; ; ) {
      special.lastIndex = at;
      const found = special.exec(text);
      if (!found) throw errorAt(rowName(row), t("A quote opens and never closes. The file may be cut short."));
      if (found[0] === "\\")
        throw errorAt(rowName(row), t("There is a single backslash, but KeePass always writes two."));
      value += text.slice(at, found.index) + found[0].slice(1);
      at = special.lastIndex;
      if (found[0] === '"') break;
    }
    while (text[at] === " ") at++;
    if (!atCellEnd()) {
      const cause = t("Text follows a closing quote. Put the whole value in quotes, and write each quote in it twice.");
      throw errorAt(rowName(row), cause);
    }
    line += value.match(/\r\n?|\n/g)?.length ?? 0;
    return value;
  }

  /** @param {Row} row */
  function cell(row) {
    const start = at;
    while (padded && text[at] === " ") at++;
    if (text[at] === '"') return quotedCell(row);
    while (!atCellEnd()) at++;
    const value = trimmed ? text.slice(start, at).trim() : text.slice(start, at);
    return escapes === "backslash" ? value.replace(/\\(["\\])/g, "$1") : value;
  }

  for (let number = firstLine; at < text.length; number++, line++) {
    /** @type {Row} */
    const row = { number, line, cells: [], closed: false };
    do row.cells.push(cell(row));
    while (text[at++] === delimiter);
    row.closed = at <= text.length;
    if (text[at - 1] === "\r" && text[at] === "\n") at++;
    yield row;
  }
}

/** A spreadsheet counts rows and an editor lines, which differ after a multi-line note. @param {Row} row */
export function rowName({ number, line }) {
  const place = { row: String(number), line: String(line) };
  return number === line ? t("Row {row}", place) : t("Row {row} (line {line})", place);
}
