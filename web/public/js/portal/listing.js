/** @import { Child } from "../ui/dom.js" */
/** @import { MenuItems } from "../ui/menu.js" */
/** @import { Column } from "../ui/table.js" */
/** @import { View } from "./portal.js" */
import { plural, t } from "../i18n/i18n.js";
import { button, iconButton } from "../ui/buttons.js";
import { fill, h } from "../ui/dom.js";
import { placeholder } from "../ui/feedback.js";
import { checkbox, select } from "../ui/form.js";
import { menuButton } from "../ui/menu.js";
import { table } from "../ui/table.js";
import { matcher, searchBox, twoLines } from "./widgets.js";

const PAGE = 100;

/**
 * @template Row
 * @typedef {object} Listing
 * @property {string} label
 * @property {Row[]} rows
 * @property {(row: Row) => string} nameOf
 * @property {(row: Row) => string | null} [noteOf] Stands under the name, and is searched too.
 * @property {Column<Row>[]} columns Those after the name.
 * @property {(rows: Row[]) => MenuItems} actionsFor For one row, or for a selection.
 * @property {{ label: string, keeps: (row: Row) => boolean }[]} [filters]
 * @property {Child} [create]
 * @property {Child} [empty]
 */

/**
 * A table with search, a filter and actions on a selection.
 * @template Row
 * @param {View} view
 * @param {Listing<Row>} listing
 */
export function listing(view, { label, rows, nameOf, noteOf, columns, actionsFor, filters, create, empty }) {
  if (rows.length === 0) return h("div", { class: "panel" }, empty);
  /** @type {Set<Row>} */
  const selected = new Set();
  let found = rows;
  let shown = PAGE;

  const body = h("div", { class: "stack" });
  const bulk = h("div", { class: "cluster" });
  const all = checkbox(t("Select all"));
  all.control.addEventListener("change", () => {
    selected.clear();
    if (all.control.checked) for (const row of found) selected.add(row);
    draw();
  });
  const selection = h(
    "div",
    { class: "portal-selection" },
    all.element,
    bulk,
    iconButton("refresh", t("Refresh the list"), view.reload),
  );

  /** @param {Row[]} chosen */
  const hasActions = (chosen) => actionsFor(chosen).some(Boolean);
  const selectable = rows.some((row) => hasActions([row]));

  function drawSelection() {
    const chosen = [...selected];
    all.control.checked = chosen.length === found.length;
    all.control.indeterminate = chosen.length > 0 && !all.control.checked;
    const count =
      chosen.length > 0
        ? t("{count} selected", { count: chosen.length })
        : plural(found.length, "{count} entry", "{count} entries");
    fill(
      bulk,
      h("span", { class: "muted" }, count),
      chosen.length > 0 &&
        hasActions(chosen) &&
        menuButton(t("Actions"), () => actionsFor(chosen), { text: true, icon: "chevronDown" }),
    );
  }

  /** @param {Row} row */
  function nameCell(row) {
    const name = nameOf(row);
    function onchange() {
      if (!selected.delete(row)) selected.add(row);
      drawSelection();
    }
    const props = {
      type: "checkbox",
      checked: selected.has(row),
      "aria-label": t("Select {name}", { name }),
      onchange,
    };
    const text = twoLines(name, noteOf?.(row));
    return selectable ? h("label", { class: "checkbox" }, h("input", props), text) : text;
  }

  /** @param {Row} row */
  const menuCell = (row) =>
    hasActions([row]) && menuButton(t("Actions for {name}", { name: nameOf(row) }), () => actionsFor([row]));

  function showMore() {
    shown += PAGE;
    draw();
    body.querySelectorAll("tbody tr")[shown - PAGE]?.querySelector("input")?.focus();
  }

  function draw() {
    selection.hidden = !selectable || found.length === 0;
    drawSelection();
    if (found.length === 0)
      return fill(body, placeholder("search", t("Nothing matches"), t("Try other words, or another filter.")));
    /** @type {Column<Row>[]} */
    const every = [
      { title: t("Name"), kind: "main", cell: nameCell },
      ...columns,
      { title: t("Actions"), kind: "actions", cell: menuCell },
    ];
    fill(body, table(label, every, found.slice(0, shown)), found.length > shown && button(t("Show more"), showMore));
  }

  /** Drops the selection, so that no action reaches a row that is filtered out. */
  function applyFilters() {
    view.search = search.control.value;
    view.filter = filter?.selectedIndex ?? 0;
    const matches = matcher(view.search);
    found = rows.filter((row) => (filters?.[view.filter].keeps(row) ?? true) && matches(nameOf(row), noteOf?.(row)));
    selected.clear();
    shown = PAGE;
    draw();
  }

  const search = searchBox(t("Search"), applyFilters, view.search);
  const choices = filters?.map((each, index) => [index, each.label]);
  const filter = choices && select(choices, view.filter, { "aria-label": t("Filter"), onchange: applyFilters });
  const toolbar = h(
    "div",
    { class: "portal-toolbar" },
    search.element,
    filter && h("div", { class: "control" }, filter),
    create,
  );
  applyFilters();
  return h("div", { class: "portal-listing" }, toolbar, selection, body);
}
