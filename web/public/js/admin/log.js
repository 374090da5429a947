/** @import { ScreenContext } from "./router.js" */
import { phrase, t } from "../i18n/i18n.js";
import { button } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { placeholder, toastError } from "../ui/feedback.js";
import { downloadFile } from "../ui/files.js";
import { select } from "../ui/form.js";
import { formatDateTime } from "../ui/format.js";
import { widePage } from "../ui/settings-page.js";
import { table } from "../ui/table.js";
import { pagedList } from "./list.js";

/** @typedef {{ date: string, type: number, actor: string, detail: string, address: string }} Entry */

const REFUSED = 9001;

/** @type {Record<number, string>} */
const TYPES = {
  9000: phrase("Logged in to the admin console"),
  [REFUSED]: phrase("Admin login rejected"),
  9002: phrase("Logged out of the admin console"),
  9010: phrase("Made an admin"),
  9011: phrase("No longer an admin"),
  9100: phrase("Invitation created"),
  9101: phrase("Account disabled"),
  9102: phrase("Account enabled"),
  9103: phrase("Signed out everywhere"),
  9104: phrase("Second factors reset"),
  9105: phrase("Account deleted"),
  9106: phrase("Rate limit lifted"),
  9107: phrase("Single sign-on unlinked"),
  9200: phrase("Organization deleted"),
  9210: phrase("Organization created by a user"),
  9211: phrase("Organization deleted by its owner"),
  9300: phrase("Ran the doctor"),
  9301: phrase("Exported this log"),
};

/** @param {ScreenContext} context */
export function logScreen({ session }) {
  const choices = Object.entries(TYPES).map(([type, label]) => [type, t(label)]);
  const kind = select([["", t("All entries")], ...choices], "", {
    "aria-label": t("Which entries"),
    onchange: () => list.restart(),
  });
  const query = () => ({ type: kind.value });

  async function exportLog() {
    const content = await session.download(`log.csv?${new URLSearchParams(query())}`);
    downloadFile("fidovault-operator-log.csv", content, "text/csv");
  }

  /** @type {ReturnType<typeof pagedList>} */
  const list = pagedList(session, "log", query, render);
  return widePage(
    t("Log"),
    t("Actions of admins, here and on the server's command line, and attempts to log in to the admin console."),
    h(
      "div",
      { class: "console-tools" },
      h("div", { class: "control" }, kind),
      button(t("Export as CSV"), () => exportLog().catch(toastError), { icon: "download" }),
    ),
    list.element,
  );
}

/** @param {Entry[]} entries */
function render(entries) {
  if (entries.length === 0) return placeholder("list", t("No entries"), t("Nothing of this kind has been recorded."));
  /** @param {Entry} entry */
  const what = ({ type, detail }) => [
    h("strong", { class: type === REFUSED && "alarming" }, t(TYPES[type] ?? String(type))),
    detail && h("p", { class: "help log-detail" }, detail),
  ];
  return table(
    t("Log"),
    [
      { title: t("What"), kind: "main", cell: what },
      { title: t("Who"), cell: ({ actor, address }) => actor || (address ? t("Unverified") : t("The server's shell")) },
      { title: t("IP address"), cell: ({ address }) => address || "—" },
      { title: t("When"), cell: ({ date }) => h("time", { datetime: date }, formatDateTime(date)) },
    ],
    entries,
  );
}
