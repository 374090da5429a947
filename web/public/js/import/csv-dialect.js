// Detects a CSV file's escapes and padding, and asks the user where two readings give different values.

/** @import { Dialect, Row } from "./csv.js" */
/** @import { Header } from "./csv-table.js" */
/** @import { Answers, Reading } from "./model.js" */
import { t } from "../i18n/i18n.js";
import { rowName } from "./csv.js";
import { rowsIn } from "./csv-table.js";
import { Question } from "./model.js";

const SAMPLE_CELLS = 3;

/**
 * @param {Header} header
 * @param {Dialect["escapes"]} escapes The format's own, if it has any.
 * @param {Answers} answers
 */
export function readRows(header, escapes, answers) {
  const dialect = { ...header.dialect, escapes: chooseEscapes(header, escapes, answers.escapes) };
  const kept = rowsIn(header, dialect);
  if (!dialect.padded || answers.spaces === "kept") return kept;
  const trimmed = rowsIn(header, { ...dialect, trimmed: true });
  const sample = differences(trimmed, kept);
  if (answers.spaces || sample.length === 0) return trimmed;
  const message = t("{where} has spaces beside its separators. Say whether they belong to the values.", sample[0]);
  throw new Question("spaces", message, [
    { value: "trimmed", label: t("The spaces are only padding"), sample },
    { value: "kept", label: t("The spaces are part of the text"), sample: differences(kept, trimmed) },
  ]);
}

/** Quotes around every name show that no spreadsheet has saved it since. @param {Header} header */
export function isUneditedKeePassFile({ text }) {
  return text.startsWith('"Account","Login Name"');
}

/**
 * Some programs escape with backslashes, which a file may or may not have kept on its way here.
 * @param {Header} header
 * @param {Dialect["escapes"]} escapes
 * @param {string} [answer]
 * @returns {Dialect["escapes"]}
 */
function chooseEscapes(header, escapes, answer) {
  if (!escapes || answer === "doubled" || !header.text.includes("\\")) return "doubled";
  const [plain, escaped] = [attempt(header, "doubled"), attempt(header, escapes)];
  if (!escaped) return "doubled";
  if (!plain || answer || isUneditedKeePassFile(header)) return escapes;
  const sample = differences(escaped, plain);
  if (sample.length === 0) return escapes;
  const message = t(
    "{where} has backslashes that can be read in two ways. Choose the way that shows the correct text.",
    sample[0],
  );
  throw new Question("escapes", message, [
    { value: escapes, label: t("A backslash escapes the next character"), sample },
    { value: "doubled", label: t("Backslashes are part of the text"), sample: differences(plain, escaped) },
  ]);
}

/** @param {Header} header @param {Dialect["escapes"]} escapes */
function attempt(header, escapes) {
  try {
    return rowsIn(header, { ...header.dialect, escapes });
  } catch {
    return null;
  }
}

/**
 * The first cells that the other reading has otherwise.
 * @param {Row[]} rows
 * @param {Row[]} others
 * @returns {Reading["sample"]}
 */
function differences(rows, others) {
  return rows
    .flatMap((row, index) =>
      row.cells.flatMap((text, column) => (text === others[index]?.cells[column] ? [] : [{ row, text }])),
    )
    .slice(0, SAMPLE_CELLS)
    .map(({ row, text }) => ({ where: rowName(row), text: `“${text}”` }));
}
