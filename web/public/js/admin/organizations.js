/** @import { ScreenContext } from "./router.js" */
import { t } from "../i18n/i18n.js";
import { iconButton } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { placeholder, toast } from "../ui/feedback.js";
import { formatNumber } from "../ui/format.js";
import { widePage } from "../ui/settings-page.js";
import { table } from "../ui/table.js";
import { confirmDeletion } from "./actions.js";
import { pagedList, searchBox } from "./list.js";

/**
 * @typedef {{ id: string, name: string, members: number, collections: number, items: number, owners: string[] }}
 *   Organization
 */

/** @param {ScreenContext} context */
export function organizationsScreen({ session }) {
  const search = searchBox(t("Search by name"), "", () => list.restart());

  /** @param {Organization} organization */
  function remove({ id, name }) {
    return confirmDeletion({
      title: t("Delete this organization?"),
      text: t("All its collections and items are deleted, for every member. This cannot be undone."),
      name,
      submit: t("Delete organization"),
      async onSubmit() {
        await session.send("DELETE", `organizations/${id}`);
        toast(t("Organization deleted"));
        await list.reload();
      },
    });
  }

  /** @param {Organization[]} organizations @returns {HTMLElement} */
  function render(organizations) {
    if (organizations.length === 0) {
      return search.control.value.trim()
        ? placeholder("search", t("No organization matches"), t("Try another search."))
        : placeholder("building", t("No organizations yet"), t("People create them in the web vault."));
    }
    return table(
      t("Organizations"),
      [
        { title: t("Name"), kind: "main", cell: ({ name }) => h("strong", {}, name) },
        { title: t("Owners"), cell: ({ owners }) => owners.join(", ") },
        { title: t("Members"), cell: ({ members }) => formatNumber(members) },
        { title: t("Collections"), cell: ({ collections }) => formatNumber(collections) },
        { title: t("Items"), cell: ({ items }) => formatNumber(items) },
        {
          title: t("Actions"),
          kind: "actions",
          cell: (row) => iconButton("trash", t("Delete {name}", { name: row.name }), () => remove(row)),
        },
      ],
      organizations,
    );
  }

  /** @type {ReturnType<typeof pagedList>} */
  const list = pagedList(session, "organizations", () => ({ search: search.control.value }), render);
  return widePage(
    t("Organizations"),
    t("Organizations are managed by their owners. Here you can see their size and delete them."),
    h("div", { class: "console-tools" }, search.element),
    list.element,
  );
}
