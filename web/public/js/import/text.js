// Turns a file's bytes into text. It uses the encoding that the file declares, or asks the user.

import { phrase, t } from "../i18n/i18n.js";
import { errorAt, FileError, lineAt, lineName, Question } from "./model.js";

const CODE_PAGES = [
  ["windows-1252", phrase("Western European")],
  ["windows-1250", phrase("Central European")],
  ["windows-1251", phrase("Cyrillic")],
  ["windows-1253", phrase("Greek")],
  ["windows-1254", phrase("Turkish")],
  ["windows-1255", phrase("Hebrew")],
  ["windows-1256", phrase("Arabic")],
  ["windows-1257", phrase("Baltic")],
  ["windows-1258", phrase("Vietnamese")],
  ["windows-874", phrase("Thai")],
  ["shift_jis", phrase("Japanese")],
  ["gbk", phrase("Simplified Chinese")],
  ["big5", phrase("Traditional Chinese")],
  ["euc-kr", phrase("Korean")],
  ["macintosh", phrase("Western European, Mac")],
];

const ARCHIVE = phrase("This file is an archive or a spreadsheet. Unpack it, or save it as CSV, and choose that file.");

/** Files that people choose by mistake, by their first bytes. */
const NOT_TEXT = [
  ["03d9a29a", phrase("This is a KeePass database. Open it in KeePass, export it as XML, and choose that file.")],
  ["504b0304", ARCHIVE],
  ["d0cf11e0", ARCHIVE],
  ["1f8b08", ARCHIVE],
];

const MARKS = [
  ["efbbbf", "utf-8"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

const SAMPLE_LINES = 6;
const SAMPLE_LENGTH = 160;

/**
 * @param {Uint8Array} bytes
 * @param {string} [codePage] The user's answer.
 * @throws {Question | FileError}
 */
export function decodeText(bytes, codePage) {
  const start = Array.from(bytes.subarray(0, 4), (byte) => byte.toString(16).padStart(2, "0")).join("");
  const mistake = NOT_TEXT.find(([magic]) => start.startsWith(magic));
  if (mistake) throw new FileError(t(mistake[1]));

  const marked = MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? unmarkedUtf16(bytes);
  const encoding = marked ?? codePage ?? declaredEncoding(bytes);
  const text = decode(bytes, encoding ?? "utf-8");
  if (text === null) throw encoding ? damaged(bytes, encoding) : askForCodePage(bytes);
  if (text.includes("\0")) throw new FileError(t("This is not a text file in UTF-8, UTF-16 or a Windows code page."));
  return text.replace(/^\uFEFF+/, "");
}

/** @param {Uint8Array} bytes @param {string} encoding */
function decode(bytes, encoding) {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Unless it streams, Node reads windows-1252 as Latin-1, without € and curly quotes.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return null;
  }
}

/** Every format is mostly ASCII at its start, where UTF-16 has a zero in every other byte. @param {Uint8Array} bytes */
function unmarkedUtf16(bytes) {
  const start = bytes.subarray(0, 512);
  const zeros = [0, 0];
  for (const [index, byte] of start.entries()) if (byte === 0) zeros[index % 2]++;
  if (zeros[0] + zeros[1] <= start.length / 8) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** A declared UTF proves nothing: editors leave it there when they save in a code page. @param {Uint8Array} bytes */
function declaredEncoding(bytes) {
  const start = String.fromCharCode(...bytes.subarray(0, 200));
  const name = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/i.exec(start)?.[1];
  return name && !/^utf/i.test(name) && decode(bytes, name) !== null ? name : undefined;
}

/** @param {Uint8Array} bytes @param {string} encoding */
function damaged(bytes, encoding) {
  const text = new TextDecoder(encoding).decode(bytes);
  return errorAt(
    lineAt(text, text.indexOf("\uFFFD")),
    t("The file is in {encoding}, but this line is not. Export it again.", { encoding: encoding.toUpperCase() }),
  );
}

/** @param {Uint8Array} bytes */
function askForCodePage(bytes) {
  const lines = nonAsciiLines(bytes);
  const foreign = lines.filter((line) => decode(line.bytes, "utf-8") === null);
  // Any code page would garble the lines that are good.
  if (foreign.length * 2 <= lines.length) return damaged(bytes, "utf-8");

  const readings = CODE_PAGES.filter(([value]) => decode(bytes, value) !== null).map(([value, script]) => ({
    value,
    label: `${t(script)} (${value})`,
    sample: lines.slice(0, SAMPLE_LINES).map((line) => ({
      where: lineName(line.number),
      text: affectedWords(decode(line.bytes, value) ?? ""),
    })),
  }));
  const message = t(
    "{where} is not in UTF-8, and the file does not say which code page it uses. Choose the one that shows this text correctly. A wrong code page would change passwords.",
    { where: lineName(foreign[0].number) },
  );
  return new Question("encoding", message, readings);
}

/** @param {Uint8Array} bytes */
function nonAsciiLines(bytes) {
  const lineBreak = bytes.includes(0x0a) ? 0x0a : 0x0d;
  const lines = [];
  for (let start = 0, number = 1; start < bytes.length; number++) {
    const found = bytes.indexOf(lineBreak, start);
    const line = bytes.subarray(start, found < 0 ? bytes.length : found);
    if (line.some((byte) => byte > 0x7f)) lines.push({ number, bytes: line });
    start += line.length + 1;
  }
  return lines;
}

/** Leaves out the rest of the line, and with it most passwords. @param {string} line */
function affectedWords(line) {
  const parts = line.split(/[,;\t"<>\r]/).filter((part) => /\P{ASCII}/u.test(part));
  return parts.join(" · ").slice(0, SAMPLE_LENGTH);
}
