// The list of skipped tests, and the totals, that `make` prints at the end of a run.
import { appendFileSync } from "node:fs";
import { join, relative } from "node:path";

const repository = join(import.meta.dirname, "../..");

/**
 * Appends `file<TAB>name<TAB>reason` to the file that FIDOVAULT_TEST_SKIPS names, if it is set.
 * @param {string} file the test's source file
 * @param {string[]} titles those of the enclosing groups, and then the test's own
 * @param {string} [reason]
 */
export function recordSkip(file, titles, reason) {
  const list = process.env.FIDOVAULT_TEST_SKIPS;
  if (!list) return;
  const fields = [relative(repository, file), titles.join(" > "), reason || "no reason was given"];
  appendFileSync(list, `${fields.map((field) => field.replace(/\s+/g, " ")).join("\t")}\n`);
}

/**
 * Appends `passed<TAB>failed` to the file that FIDOVAULT_TEST_COUNTS names, if it is set.
 * @param {number} passed
 * @param {number} failed
 */
export function recordCounts(passed, failed) {
  const list = process.env.FIDOVAULT_TEST_COUNTS;
  if (list) appendFileSync(list, `${passed}\t${failed}\n`);
}
