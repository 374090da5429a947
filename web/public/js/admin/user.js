/** @import { Child } from "../ui/dom.js" */
/** @import { Account } from "./accounts.js" */
/** @import { ScreenContext } from "./router.js" */
import { phrase, t } from "../i18n/i18n.js";
import { h } from "../ui/dom.js";
import { badge, notice } from "../ui/feedback.js";
import { formatDate } from "../ui/format.js";
import { loaded } from "../ui/loaded.js";
import { menuButton } from "../ui/menu.js";
import { widePage } from "../ui/settings-page.js";
import { table } from "../ui/table.js";
import { kindOf, lastTime, problemOf, protectionOf, statusOf } from "./accounts.js";
import { accountActions } from "./actions.js";
import { facts, section } from "./widgets.js";

/** @type {Record<string, string>} */
const ROLES = { owner: phrase("Owner"), admin: phrase("Admin"), user: phrase("User"), custom: phrase("Custom") };
/** @type {Record<string, string>} */
const STATUSES = { accepted: phrase("Accepted"), confirmed: phrase("Confirmed"), revoked: phrase("Revoked") };

/** @param {ScreenContext} context */
export function userScreen({ session, pathParams }) {
  /** @param {boolean} deleted @returns {unknown} */
  const onDone = (deleted) => (deleted ? location.replace("#/users") : content.reload());

  /** @param {Account} account @returns {Child[]} */
  const render = (account) => [
    h(
      "header",
      { class: "cluster spread" },
      h("div", { class: "badges" }, h("h2", {}, account.email), ...statusOf(account)),
      menuButton(t("Actions"), accountActions(session, account, onDone), { text: true, icon: "chevronDown" }),
    ),
    facts([
      [t("Name"), account.name || "—"],
      [t("Protection"), protectionOf(account)],
      [t("Created"), formatDate(account.created)],
      [t("Last active"), lastTime(account.lastActive)],
    ]),
    section(t("Keys"), keysOf(account)),
    section(t("Organizations"), membershipsOf(account)),
  ];

  const content = loaded(() => session.send("GET", `users/${pathParams.user}`), render);
  return widePage(t("Account"), t("How this account is protected, and where it is a member."), content.element);
}

/** @param {Account} account */
function keysOf({ keys }) {
  if (keys.length === 0) return notice("info", t("This account has no security key or passkey."));
  return table(
    t("Keys"),
    [
      {
        title: t("Name"),
        kind: "main",
        cell: (key) => [h("strong", {}, key.name), key.model && h("p", { class: "help" }, key.model)],
      },
      { title: t("Kind"), cell: kindOf },
      { title: t("Last used"), cell: (key) => lastTime(key.lastUsed) },
      { title: t("Status"), cell: (key) => problemOf(key) || badge(t("OK"), "good") },
    ],
    keys,
  );
}

/** @param {Account} account */
function membershipsOf({ memberships }) {
  if (memberships.length === 0) return notice("info", t("This account is in no organization."));
  return table(
    t("Organizations"),
    [
      { title: t("Name"), kind: "main", cell: ({ organization }) => h("strong", {}, organization) },
      { title: t("Role"), cell: ({ role }) => t(ROLES[role] ?? role) },
      { title: t("Status"), cell: ({ status }) => t(STATUSES[status] ?? status) },
    ],
    memberships,
  );
}
