/** @import { Argon2id } from "../crypto/master-key.js" */
/** @import { Answers, Contents } from "./model.js" */

import { t } from "../i18n/i18n.js";
import { parseJson, readBitwardenJson } from "./bitwarden-json.js";
import { readCsv } from "./csv-file.js";
import { readKeePassXml } from "./keepass-xml.js";
import { FileError, listOf, Question } from "./model.js";
import { unprotect } from "./protected-file.js";
import { decodeText } from "./text.js";

/**
 * Reads an export of any known format, which is told from its content and never from its name.
 * @param {Uint8Array} bytes
 * @param {Answers} [answers]
 * @param {Argon2id} [argon2id]
 * @returns {Promise<Contents>}
 * @throws {Question | FileError}
 */
export async function readFile(bytes, answers = {}, argon2id = undefined) {
  const text = decodeText(bytes, answers.encoding);
  if (!text.trim()) throw new FileError(t("The file is empty."));
  let contents;
  if (/^\s*(\{|\[\s*[{\]])/.test(text)) contents = await readJson(text, answers, argon2id);
  else if (/^\s*</.test(text)) contents = readKeePassXml(text);
  else contents = readCsv(text, answers);
  if (contents.entries.length === 0) throw new FileError(t("The file holds no items."));

  const garbled = contents.entries.filter(({ item }) => item.login?.password?.includes("\uFFFD"));
  if (garbled.length > 0) {
    const list = listOf(garbled.map(({ where }) => where));
    contents.remarks.push(t("The file already lacks a character of the password in: {list}.", { list }));
  }
  return contents;
}

/** @param {string} text @param {Answers} answers @param {Argon2id} [argon2id] */
async function readJson(text, { password }, argon2id) {
  const file = parseJson(text);
  if (!file.passwordProtected) return readBitwardenJson(file);
  if (password === undefined) throw new Question("password", t("This export is protected with a password."));
  return readBitwardenJson(parseJson(await unprotect(file, password, argon2id)));
}
