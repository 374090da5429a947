import { t } from "../i18n/i18n.js";

/** The names that the formats give to the same thing. */
export const COLUMNS = {
  name: ["name", "title", "account"],
  url: ["loginuri", "url", "urls", "website", "websites", "uri", "hostname"],
  username: ["loginusername", "username", "loginname", "login", "user"],
  password: ["loginpassword", "password"],
  totp: ["logintotp", "totp", "otpauth", "onetimepassword"],
  notes: ["notes", "note", "notesplain", "extra", "comments"],
  folder: ["folder", "grouping", "group"],
  favorite: ["favorite", "favourite", "fav"],
};

const YES = /^(1([.,]0+)?(E\+0+)?|true|yes|y|x|verdadeiro|sim|wahr|vrai|verdadero)$/i;
const NO = /^(0([.,]0+)?(E\+0+)?|false|no|n|falso|não|falsch|faux|)$/i;

/** @param {string} name */
export function columnKey(name) {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

/** One row, which remembers the cells that were taken so that the others are not lost. */
export class CsvRecord {
  #header;
  #cells;

  /** @param {{ names: string[], keys: string[] }} header @param {string[]} cells */
  constructor(header, cells) {
    this.#header = header;
    this.#cells = [...cells];
  }

  /** Takes the first of these columns that has a value. @param {string[]} keys */
  take(keys) {
    return this.takeAs(keys, (value) => value) ?? "";
  }

  /**
   * Leaves a value that `read` does not understand for `rest`.
   * @template Value
   * @param {string[]} keys
   * @param {(value: string) => Value | undefined} read
   */
  takeAs(keys, read) {
    for (const key of keys) {
      const column = this.#header.keys.findIndex((each, index) => each === key && this.#cells[index]);
      if (column < 0) continue;
      const value = read(this.#cells[column]);
      if (value !== undefined) this.#cells[column] = "";
      return value;
    }
    return undefined;
  }

  /** @param {string[]} keys */
  takeFlag(keys) {
    const flag = this.takeAs(keys, (value) => {
      const word = value.normalize("NFKC").trim();
      return YES.test(word) || (NO.test(word) ? false : undefined);
    });
    return flag ?? false;
  }

  /** @param {string} key @param {(value: string) => string} change */
  edit(key, change) {
    const column = this.#header.keys.indexOf(key);
    if (this.#cells[column]) this.#cells[column] = change(this.#cells[column]);
  }

  /** The cells that nothing took. */
  rest() {
    const { names, keys } = this.#header;
    return this.#cells.flatMap((value, column) =>
      value ? [{ key: keys[column], name: names[column] || t("Column {number}", { number: column + 1 }), value }] : [],
    );
  }
}
