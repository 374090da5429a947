/** @import { Column } from "../ui/table.js" */
/** @import { LogEntry } from "./event-sentences.js" */
/** @import { Portal } from "./portal.js" */
import { fetchBytes } from "../api/http.js";
import { t } from "../i18n/i18n.js";
import { button } from "../ui/buttons.js";
import { showDialog } from "../ui/dialog.js";
import { fill, h } from "../ui/dom.js";
import { placeholder, toastError } from "../ui/feedback.js";
import { downloadFile } from "../ui/files.js";
import { field, input, select } from "../ui/form.js";
import { formatDateTime } from "../ui/format.js";
import { loaded } from "../ui/loaded.js";
import { table } from "../ui/table.js";
import { vaultOf } from "../vault/vault.js";
import { EVENT_KINDS, sentenceFor } from "./event-sentences.js";
import { peopleToPick } from "./picker.js";
import { organizationPath } from "./portal.js";
import { mayReadAllItems } from "./rights.js";

/** @param {Portal} portal */
export async function eventsSection(portal) {
  const [names, people] = await Promise.all([subjectNames(portal), portal.people()]);
  const path = `${organizationPath(portal.organization.id)}/events`;
  const [from, to] = [input({ type: "date", max: "9999-12-31" }), input({ type: "date", max: "9999-12-31" })];
  const kind = select(EVENT_KINDS.map(([label, types]) => [types.join(), t(label)]));
  const actor = select([
    ["", t("Anyone")],
    ...people.flatMap(({ userId, email }) => (userId ? [[userId, email]] : [])),
  ]);

  /** The days are the user's own, not UTC's. */
  function query() {
    const start = from.value && new Date(`${from.value}T00:00`).toISOString();
    const end = to.value && new Date(`${to.value}T23:59:59.999`).toISOString();
    return { start, end, type: kind.value, actor: actor.value };
  }

  async function download() {
    const file = await fetchBytes(`${path}/export?${new URLSearchParams(query())}`, await portal.session.accessToken());
    downloadFile("events.csv", file, "text/csv");
  }

  const log = eventLog(portal, path, names, query);
  const filters = h(
    "div",
    { class: "portal-filters", onchange: log.reload },
    field(t("First day"), from),
    field(t("Last day"), to),
    field(t("Kind of event"), kind),
    field(t("Done by"), actor),
    button(t("Download CSV"), () => download().catch(toastError), { icon: "download" }),
  );
  return [filters, log.element];
}

/** The events of one member or item. @param {Portal} portal @param {string} title @param {string} path */
export async function showHistory(portal, title, path) {
  await showDialog({ title, wide: true }, eventLog(portal, path, await subjectNames(portal), () => ({})).element);
}

/** The server cannot read the names of items and collections, so its log has only their ids. @param {Portal} portal */
async function subjectNames(portal) {
  const [people, groups, collections, items] = await Promise.all([
    portal.people(),
    portal.groups(),
    portal.collections(),
    mayReadAllItems(portal.organization)
      ? portal.items()
      : vaultOf(portal.session)
          .ready()
          .then((vault) => vault.items),
  ]);
  const named = [
    ...peopleToPick(people),
    ...groups,
    ...collections,
    ...items.map(({ cipher, name }) => ({ id: cipher.id, name })),
  ];
  return new Map(named.map(({ id, name }) => [id, name]));
}

/**
 * @param {Portal} portal
 * @param {string} path
 * @param {Map<string, string>} names
 * @param {() => Record<string, string>} query
 */
function eventLog({ session }, path, names, query) {
  /** @param {string} continuationToken @returns {Promise<{ data: LogEntry[], continuationToken: string | null }>} */
  const fetchPage = (continuationToken) =>
    session.send("GET", `${path}?${new URLSearchParams({ ...query(), continuationToken })}`);

  /** @type {Column<LogEntry>[]} */
  const columns = [
    {
      title: t("Event"),
      kind: "main",
      cell: (entry) => [
        sentenceFor(entry, names),
        entry.reported && h("p", { class: "help" }, t("Reported by the member's app")),
      ],
    },
    { title: t("Done by"), cell: ({ actorEmail }) => actorEmail ?? t("The server") },
    { title: t("Time"), cell: ({ date }) => h("time", { datetime: date }, formatDateTime(date)) },
    { title: t("IP address"), cell: ({ ipAddress }) => ipAddress },
  ];

  return loaded(
    () => fetchPage(""),
    ({ data, continuationToken }) => {
      if (data.length === 0)
        return placeholder("clock", t("No events"), t("No events of this kind were recorded in this period."));
      const list = h("div", { class: "portal-events", tabindex: -1 }, table(t("Events"), columns, data));
      let next = continuationToken;

      async function showOlder() {
        const asked = next;
        const page = await fetchPage(asked ?? "");
        if (asked !== next) return; // a second click has brought this page already
        next = page.continuationToken;
        data.push(...page.data);
        fill(list, table(t("Events"), columns, data));
        if (next) return;
        list.focus({ preventScroll: true });
        older.remove();
      }

      const older = button(t("Show older events"), () => showOlder().catch(toastError));
      return [list, next && older];
    },
  );
}
