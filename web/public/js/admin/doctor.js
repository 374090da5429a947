/** @import { ConsoleSession } from "./session.js" */
import { phrase, t } from "../i18n/i18n.js";
import { button } from "../ui/buttons.js";
import { fill, h } from "../ui/dom.js";
import { badge } from "../ui/feedback.js";
import { loaded } from "../ui/loaded.js";
import { sectionHeader } from "../ui/settings-page.js";

/** @typedef {{ code: string, status: keyof typeof STATUSES, message: string, fix?: string }} Finding */

/** The worst comes first. */
const STATUSES = /** @type {const} */ ({
  failed: [phrase("Problem found"), "bad"],
  warning: [phrase("Warning"), "warning"],
  ok: [phrase("OK"), "good"],
  skipped: [phrase("Not checked"), ""],
});

/** The checks connect to the proxy and the mail server, so they run only on request. @param {ConsoleSession} session */
export function doctorSection(session) {
  const intro = t(
    "The doctor checks the certificate, proxy, services, database, Redis and mail, and says how to fix each problem.",
  );
  const result = h("div", { "aria-live": "polite" }, h("p", { class: "muted" }, intro));
  const run = () => fill(result, loaded(() => session.send("POST", "doctor"), render).element);
  const header = sectionHeader(t("Doctor"), button(t("Run the checks"), run, { icon: "pulse" }));
  return h("section", { class: "stack" }, header, result);
}

/** @param {{ findings: Finding[] }} report */
function render({ findings }) {
  const sorted = Object.keys(STATUSES).flatMap((status) => findings.filter((finding) => finding.status === status));
  return h("ul", { class: "panel", "aria-label": t("Findings") }, ...sorted.map(row));
}

/** @param {Finding} finding */
function row({ code, status, message, fix }) {
  const [label, tone] = STATUSES[status];
  return h(
    "li",
    { class: "finding" },
    badge(t(label), tone),
    h("code", {}, code),
    h("div", { lang: "en" }, h("p", {}, message), fix && h("p", { class: "muted" }, fix)),
  );
}
