// How each program's CSV is told apart, and what is peculiar to it.

import { readBitwardenRow } from "./bitwarden-csv.js";
import { readLogin } from "./csv-login.js";
/** @import { Dialect } from "./csv.js" */
/** @import { CsvRecord } from "./csv-record.js" */
/** @import { PlainItem } from "./model.js" */
import { COLUMNS } from "./csv-record.js";
import { readLastPassRow } from "./lastpass.js";

/** @typedef {{ item?: PlainItem, groups: string[] }} RowContents Without an item, the row is the program's own. */

/**
 * @typedef {object} CsvFormat
 * @property {string} name
 * @property {(has: (key: string) => boolean) => boolean} matches
 * @property {(record: CsvRecord) => RowContents} read
 * @property {string[]} [bookkeeping] Columns that mean nothing outside the program.
 * @property {Dialect["escapes"]} [escapes]
 */

/** The first that matches is taken. @type {CsvFormat[]} */
export const CSV_FORMATS = [
  { name: "Bitwarden CSV", matches: (has) => has("loginpassword"), read: readBitwardenRow },
  { name: "LastPass CSV", matches: (has) => has("grouping") && has("extra"), read: readLastPassRow },
  {
    name: "Firefox CSV",
    matches: (has) => has("httprealm") || has("formactionorigin"),
    bookkeeping: ["formactionorigin", "guid", "timecreated", "timelastused", "timepasswordchanged"],
    read(record) {
      const isSyncKey = record.takeAs(COLUMNS.url, (url) => url === "chrome://FirefoxAccounts" || undefined);
      return isSyncKey ? { groups: [] } : readLogin(record);
    },
  },
  { name: "KeePass CSV", matches: (has) => has("account") && has("loginname"), escapes: "backslash", read: readLogin },
  {
    name: "KeePassXC CSV",
    matches: (has) => has("group") && has("title"),
    bookkeeping: ["icon", "lastmodified", "created"],
    read(record) {
      record.edit("group", (path) => path.replace(/^(Root|Passwords)(\/|$)/, ""));
      return readLogin(record);
    },
  },
  {
    name: "1Password CSV",
    matches: (has) => has("title") && ["archived", "tags", "uuid", "notesplain", "type", "urls"].some(has),
    bookkeeping: ["uuid", "ainfo", "autosubmit", "ps", "scope", "createddate", "modifieddate"],
    escapes: "backslashQuote",
    read(record) {
      record.takeAs(["type"], (type) => /^(login|password|secure note)$/i.test(type) || undefined);
      const { item, groups } = readLogin(record);
      if (record.takeFlag(["archived"])) item.archivedDate = new Date().toISOString();
      return { item, groups };
    },
  },
  { name: "Safari CSV", matches: (has) => has("title") && has("otpauth"), read: readLogin },
  {
    name: "Chrome CSV",
    matches: (has) => has("name") && has("url") && has("username"),
    read(record) {
      record.edit("url", (url) => url.replace(/^android:\/\/[^@]*@([^/]+)\/?$/, "androidapp://$1"));
      return readLogin(record);
    },
  },
  { name: "CSV", matches: () => true, read: readLogin },
];
