/** @import { CsvRecord } from "./csv-record.js" */
import { COLUMNS } from "./csv-record.js";
import { loginOrNote } from "./model.js";

/**
 * Reads the columns that the formats have in common.
 * @param {CsvRecord} record
 * @param {{ splitUris?: (cell: string) => string[], isLogin?: boolean }} [format]
 */
export function readLogin(record, { splitUris = (cell) => cell.split(/[\r\n]+/), isLogin } = {}) {
  const parts = {
    name: record.take(COLUMNS.name),
    notes: record.take(COLUMNS.notes),
    uris: splitUris(record.take(COLUMNS.url)),
    username: record.take(COLUMNS.username),
    password: record.take(COLUMNS.password),
    totp: record.take(COLUMNS.totp),
  };
  const item = loginOrNote(parts, isLogin);
  item.favorite = record.takeFlag(COLUMNS.favorite);
  const folder = record.take(COLUMNS.folder).trim();
  return { item, groups: folder ? [folder] : [] };
}
