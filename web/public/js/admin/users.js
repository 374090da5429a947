/** @import { Account } from "./accounts.js" */
/** @import { ScreenContext } from "./router.js" */
import { t } from "../i18n/i18n.js";
import { button } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { placeholder, toastError } from "../ui/feedback.js";
import { select } from "../ui/form.js";
import { menuButton } from "../ui/menu.js";
import { widePage } from "../ui/settings-page.js";
import { table } from "../ui/table.js";
import { accountLink, FILTERS, lastTime, protectionOf, statusOf } from "./accounts.js";
import { accountActions } from "./actions.js";
import { invite } from "./invitation.js";
import { pagedList, searchBox } from "./list.js";

/** @param {ScreenContext} context */
export function usersScreen({ session, params }) {
  const search = searchBox(t("Search by address or name"), params.get("search") ?? "", applyFilters);
  const choices = Object.entries(FILTERS).map(([name, label]) => [name, t(label)]);
  const filter = select([["", t("All accounts")], ...choices], params.get("filter"), {
    "aria-label": t("Which accounts"),
    onchange: applyFilters,
  });
  const query = () => ({ search: search.control.value, filter: filter.value });

  function applyFilters() {
    // Going back from an account then finds the same list.
    history.replaceState(null, "", `#/users?${new URLSearchParams(query())}`);
    list.restart();
  }

  /** @param {Account[]} accounts @returns {HTMLElement} */
  function render(accounts) {
    if (accounts.length === 0)
      return placeholder("search", t("No account matches"), t("Try another search or filter."));
    /** @param {Account} account */
    const actions = (account) =>
      menuButton(t("Actions for {name}", { name: account.email }), accountActions(session, account, list.reload));
    return table(
      t("Users"),
      [
        { title: t("Account"), kind: "main", cell: identity },
        { title: t("Protection"), cell: protectionOf },
        { title: t("Last active"), cell: (account) => lastTime(account.lastActive) },
        { title: t("Actions"), kind: "actions", cell: actions },
      ],
      accounts,
    );
  }

  const list = pagedList(session, "users", query, render);
  return widePage(
    t("Users"),
    t("All accounts on this server. Their vaults are encrypted, and you cannot read them."),
    h(
      "div",
      { class: "console-tools" },
      search.element,
      h("div", { class: "control" }, filter),
      button(t("Invite"), () => invite(session).catch(toastError), { kind: "primary", icon: "plus" }),
    ),
    list.element,
  );
}

/** @param {Account} account */
function identity(account) {
  return [
    h("span", { class: "badges" }, accountLink(account.id, account.email), ...statusOf(account)),
    account.name && h("p", { class: "help" }, account.name),
  ];
}
