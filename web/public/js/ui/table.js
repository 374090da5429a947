/** @import { Child } from "./dom.js" */
import { h } from "./dom.js";

/**
 * @template Row
 * @typedef {object} Column
 * @property {string} title
 * @property {(row: Row) => Child | Child[]} cell
 * @property {"main" | "actions"} [kind] The column that names the row, or the one with its buttons.
 */

/**
 * A table whose rows become cards on a phone.
 * @template Row
 * @param {string} label
 * @param {Column<Row>[]} columns
 * @param {Row[]} rows
 */
export function table(label, columns, rows) {
  const heads = columns.map(({ title, kind }) =>
    h("th", { scope: "col" }, h("span", { class: kind === "actions" && "visually-hidden" }, title)),
  );
  /** @param {Row} row */
  const cells = (row) =>
    columns.map(({ title, cell, kind }) =>
      h("td", { class: kind && `cell-${kind}`, "data-title": !kind && title }, ...[cell(row)].flat()),
    );
  const body = h("tbody");
  for (const row of rows) body.append(h("tr", {}, ...cells(row)));
  return h("table", { class: "table panel", "aria-label": label }, h("thead", {}, h("tr", {}, ...heads)), body);
}
