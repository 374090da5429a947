/** @import { PrivateContext } from "../routing/types.js" */
/** @import { Child } from "../ui/dom.js" */
/** @import { Finding, Report } from "./report.js" */
import { plural, t } from "../i18n/i18n.js";
import { button, linkButton } from "../ui/buttons.js";
import { fill, focusFirst, h } from "../ui/dom.js";
import { badge, notice, placeholder, progress } from "../ui/feedback.js";
import { formatNumber } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { loaded } from "../ui/loaded.js";
import { settingsPage } from "../ui/settings-page.js";
import { vaultOf } from "../vault/vault.js";
import { buildReport } from "./report.js";
import { spareKeyCheck } from "./spare-key.js";

const PAGE_SIZE = 25;
const VERY_WEAK_BITS = 28;

/** @typedef {{ finding: Finding, mark: string, tone: "" | "warning" | "bad" }} Line */
/** @typedef {{ title: string, advice: string, lines: Line[] }} Check */

/** @param {PrivateContext} context */
export function healthScreen({ session, signal }) {
  const content = loaded(async () => {
    const { items } = await vaultOf(session).ready();
    const bar = progress(t("Checking your logins…"));
    fill(content.element, bar.element);
    return buildReport(items, { signal, onProgress: bar.set });
  }, showReport);
  const lead = t("This report is calculated in your browser. Nothing about your passwords is sent anywhere.");
  return settingsPage(t("Vault health"), lead, spareKeyCheck(session), content.element);
}

/** @param {Report} report @returns {Child[]} */
function showReport(report) {
  const { logins, skipped, unreadable } = report;
  if (logins === 0) {
    const action = linkButton(t("Import"), "#/import", { icon: "upload" });
    return [
      placeholder("pulse", t("No logins to check"), t("Add or import some, and the report appears here."), action),
    ];
  }
  const checks = checksOf(report);
  const lists = checks.map((check) => check.lines.length > 0 && findingList(check));
  return [
    h("div", { class: "health-tiles" }, ...checks.map((check, index) => tile(check, lists[index]))),
    ...lists,
    !lists.some(Boolean) &&
      placeholder(
        "check",
        t("Nothing to fix"),
        plural(logins, "One login was checked.", "{count} logins were checked."),
      ),
    skipped > 0 &&
      notice(
        "info",
        plural(
          skipped,
          "One password was not checked, because it is hidden from you or asks for the master password.",
          "{count} passwords were not checked, because they are hidden from you or ask for the master password.",
        ),
      ),
    unreadable > 0 &&
      notice("warning", plural(unreadable, "One login cannot be decrypted.", "{count} logins cannot be decrypted.")),
  ];
}

/** @param {Report} report @returns {Check[]} */
function checksOf({ reused, weak, insecure }) {
  return [
    {
      title: t("Reused passwords"),
      advice: t(
        "If one site leaks the password, attackers can use it on the other sites. Give each site its own password.",
      ),
      lines: reused.flatMap((group, index) => {
        const text = t("Password {number}, used {count} times", { number: index + 1, count: group.length });
        return group.map((finding) => ({ finding, mark: text, tone: "warning" }));
      }),
    },
    {
      title: t("Weak passwords"),
      advice: t("These passwords are short or follow a common pattern. Replace them with generated ones."),
      lines: weak.map((finding) =>
        finding.bits < VERY_WEAK_BITS
          ? { finding, mark: t("Very weak"), tone: "bad" }
          : { finding, mark: t("Weak"), tone: "warning" },
      ),
    },
    {
      title: t("Insecure websites"),
      advice: t("What you send to these addresses is not encrypted. Use https:// where the site offers it."),
      lines: insecure.map((finding) => ({ finding, mark: finding.insecureUris[0], tone: "" })),
    },
  ];
}

/** @param {Check} check @param {HTMLElement | false} list */
function tile({ title, lines }, list) {
  const content = [h("strong", {}, formatNumber(lines.length)), h("span", {}, title)];
  if (!list) return h("div", { class: "panel health-tile" }, ...content);
  return h("button", { type: "button", class: "panel health-tile found", onclick: () => focusFirst(list) }, ...content);
}

/** @param {Check} check */
function findingList({ title, advice, lines }) {
  const list = h("ul", { class: "panel health-list" });
  const more = button(t("Show more"), () => addPage()[0].querySelector("a")?.focus());
  function addPage() {
    const rows = lines.slice(list.children.length, list.children.length + PAGE_SIZE).map(row);
    list.append(...rows);
    if (list.children.length === lines.length) more.remove();
    return rows;
  }
  const header = h("header", {}, h("h2", {}, title), h("p", { class: "muted" }, advice));
  const section = h("section", { class: "stack", "aria-label": title }, header, list, more);
  addPage();
  return section;
}

/** @param {Line} line */
function row({ finding: { item, username }, mark, tone }) {
  const names = h(
    "span",
    { class: "health-names" },
    h("strong", { class: "truncate" }, item.name),
    h("span", { class: "muted truncate" }, username),
  );
  const href = `#/vault?item=${encodeURIComponent(item.cipher.id)}`;
  return h(
    "li",
    {},
    h("a", { href }, h("span", { class: "health-finding" }, names, badge(mark, tone)), icon("chevronRight")),
  );
}
