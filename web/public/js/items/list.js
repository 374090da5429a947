/** @import { Item } from "../vault/item.js" */
/** @import { RowOptions } from "./row.js" */
import { h } from "../ui/dom.js";
import { arrange } from "../ui/redraw.js";
import { itemRow } from "./row.js";

/** As in vault.css. */
const ROW_REM = 3.5;
/** Rows built beyond each edge, so that scrolling shows no gap. */
const OVERSCAN = 6;

/**
 * Only the rows in sight exist, so a vault of any size costs the same. The list is one tab stop.
 * @param {Omit<RowOptions, "onSelectRow"> & { onSelectionChange: () => void, signal: AbortSignal }} options
 */
export function itemList({ onSelectionChange, signal, ...rowOptions }) {
  const list = h("ul", { class: "items" });
  const element = h("div", { class: "item-list", onscroll: draw }, list);
  const rowHeight = ROW_REM * Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
  /** @type {Item[]} */
  let items = [];
  /** @type {Map<Item, ReturnType<typeof itemRow>>} */
  let rows = new Map();
  /** @type {Set<string>} */
  let selected = new Set();
  let openId = "";
  /** The row that the keyboard is on, and the one from which Shift extends the selection. */
  let cursor = 0;
  let anchor = 0;

  /** @param {string | undefined} id */
  const indexOf = (id) => items.findIndex(({ cipher }) => cipher.id === id);

  function draw() {
    const hadFocus = list.contains(document.activeElement);
    const first = Math.max(0, Math.floor(element.scrollTop / rowHeight) - OVERSCAN);
    const end = Math.min(items.length, first + Math.ceil(innerHeight / rowHeight) + 2 * OVERSCAN);
    const inSight = Array.from({ length: Math.max(0, end - first) }, (_, offset) => first + offset);
    const places = [...new Set(items[cursor] ? [...inSight, cursor] : inSight)].sort((a, b) => a - b);
    rows = new Map(
      places.map((at) => {
        const item = items[at];
        const row = rows.get(item) ?? itemRow(item, { ...rowOptions, onSelectRow });
        const { id } = item.cipher;
        row.update({ at, of: items.length, open: id === openId, selected: selected.has(id), tabStop: at === cursor });
        row.element.style.top = `${at * ROW_REM}rem`;
        return [item, row];
      }),
    );
    arrange(
      list,
      [...rows.values()].map((row) => row.element),
    );
    if (hadFocus && !list.contains(document.activeElement))
      rows.get(items[cursor])?.link.focus({ preventScroll: true });
  }

  /** @param {number} at */
  function moveTo(at, focus = true) {
    cursor = Math.max(0, Math.min(at, items.length - 1));
    draw();
    const row = rows.get(items[cursor]);
    row?.element.scrollIntoView({ block: "nearest" });
    if (focus) row?.link.focus();
  }

  /** @param {Item} item @param {boolean} extend */
  function onSelectRow(item, extend) {
    const at = items.indexOf(item);
    if (extend && selected.size > 0) {
      for (const { cipher } of items.slice(Math.min(anchor, at), Math.max(anchor, at) + 1)) selected.add(cipher.id);
    } else if (!selected.delete(item.cipher.id)) {
      selected.add(item.cipher.id);
    }
    anchor = at;
    moveTo(at);
    onSelectionChange();
  }

  /** @param {boolean} all */
  function selectAll(all) {
    selected = new Set(all ? items.map(({ cipher }) => cipher.id) : []);
    draw();
    onSelectionChange();
  }

  list.addEventListener("focusin", ({ target }) => {
    const focused = [...rows].find(([, row]) => row.element.contains(/** @type {Node} */ (target)));
    if (focused) cursor = items.indexOf(focused[0]);
  });
  list.addEventListener("keydown", (event) => {
    const page = Math.max(1, Math.floor(element.clientHeight / rowHeight) - 1);
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, Home: -Infinity, End: Infinity };
    const step = /** @type {Record<string, number>} */ (steps)[event.key];
    if (step) {
      if (event.shiftKey && selected.size === 0) onSelectRow(items[cursor], false);
      moveTo(cursor + step);
      if (event.shiftKey) onSelectRow(items[cursor], true);
    } else if (event.key === " ") onSelectRow(items[cursor], event.shiftKey);
    else if (event.key === "a" && (event.ctrlKey || event.metaKey)) selectAll(true);
    else return;
    event.preventDefault();
  });
  addEventListener("resize", draw, { signal });

  return {
    element,
    selectAll,
    /**
     * Items that are no longer listed are deselected, so no action reaches them.
     * @param {Item[]} found
     * @param {boolean} fromTop
     */
    show(found, fromTop) {
      const cursorId = items[cursor]?.cipher.id;
      items = found;
      // Enter in the search opens the best match, also one that came late.
      const staysOnTop = fromTop || (cursor === 0 && !list.contains(document.activeElement));
      const kept = staysOnTop ? 0 : indexOf(cursorId);
      cursor = Math.max(0, kept < 0 ? Math.min(cursor, items.length - 1) : kept);
      if (selected.size > 0) selected = new Set(items.map(({ cipher }) => cipher.id).filter((id) => selected.has(id)));
      list.style.height = `${items.length * ROW_REM}rem`;
      if (fromTop) element.scrollTop = 0;
      draw();
      onSelectionChange();
    },
    /** Marks the open item and brings it into sight. @param {string} id */
    markOpen(id) {
      openId = id;
      const at = indexOf(id);
      if (at < 0) draw();
      else moveTo(at, false);
    },
    focus: () => moveTo(cursor),
    selectCursorRow: () => items[cursor] && onSelectRow(items[cursor], false),
    selected: () => (selected.size > 0 ? items.filter(({ cipher }) => selected.has(cipher.id)) : []),
    focused: () => (list.contains(document.activeElement) ? items[cursor] : undefined),
    /** The item so many rows from the open one. @param {number} step @returns {Item | undefined} */
    neighbour: (step) => items[indexOf(openId) < 0 ? cursor : indexOf(openId) + step],
  };
}
