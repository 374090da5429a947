import { plural, t } from "../i18n/i18n.js";
import { h } from "../ui/dom.js";
import { badge, notice } from "../ui/feedback.js";
import { formatDateTime } from "../ui/format.js";
import { facts, section } from "./widgets.js";

/**
 * @typedef {object} Attempt
 * @property {string} date
 * @property {string} file
 * @property {boolean} scheduled
 * @property {boolean} encrypted
 * @property {number} rows
 * @property {number} files
 * @property {string} [error]
 * @property {string} [next]
 */

/** @typedef {{ last: Attempt | null, failure: Attempt | null }} BackupStatus */

const HOUR_MS = 3_600_000;
const WEEK_MS = 7 * 24 * HOUR_MS;

/** @param {BackupStatus} status */
export function backupSection({ last, failure }) {
  const failed =
    failure &&
    t("The scheduled backup of {date} failed: {error}", {
      date: formatDateTime(failure.date),
      error: failure.error ?? "",
    });
  const warning = warningFor(last);
  return section(
    t("Last backup"),
    failed ? notice("error", failed) : warning && notice("warning", warning),
    last && describe(last),
  );
}

/** @param {Attempt | null} last */
function warningFor(last) {
  if (!last) return t("No backup has been taken. Run fidovault backup, or set FIDOVAULT_BACKUP_SCHEDULE.");
  if (!last.next) return Date.now() - Date.parse(last.date) > WEEK_MS && t("The last backup is more than a week old.");
  const overdue = Date.now() - Date.parse(last.next) > HOUR_MS;
  return (
    overdue && t("A backup was due on {date}. Is the backup service running?", { date: formatDateTime(last.next) })
  );
}

/** @param {Attempt} last */
function describe({ date, file, scheduled, encrypted, rows, files }) {
  const protection = encrypted ? badge(t("Encrypted"), "good") : badge(t("Not encrypted"), "warning");
  return facts([
    [t("Taken"), formatDateTime(date)],
    [t("How"), h("span", { class: "badges" }, scheduled ? t("On schedule") : t("From the shell"), protection)],
    [
      t("Contents"),
      `${plural(rows, "{count} row", "{count} rows")}, ${plural(files, "{count} file", "{count} files")}`,
    ],
    [t("Written to"), file || t("Standard output")],
  ]);
}
