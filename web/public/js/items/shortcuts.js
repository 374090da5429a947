/** @import { Item } from "../vault/item.js" */
/** @import { listPane } from "./list-pane.js" */
/** @import { View } from "./screen.js" */
import { t } from "../i18n/i18n.js";
import { showDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { toastError } from "../ui/feedback.js";
import { toggleFavourite } from "../vault/commands.js";
import { LOGIN } from "../vault/item-types.js";
import { copyField, createNew, discard, editItem } from "./actions.js";

/** @param {View} view @param {ReturnType<typeof listPane>} pane @param {() => Item | undefined} currentItem */
export function listenForShortcuts(view, { list, search }, currentItem) {
  /** Acts on the row that has the focus, or else on the open item. @param {(item: Item) => unknown} action */
  const onItem = (action) => () => {
    const item = list.focused() ?? currentItem();
    return item && action(item);
  };
  /** @param {number} step */
  const openNeighbour = (step) => () => {
    const item = list.neighbour(step);
    if (item) view.open(item.cipher.id);
  };

  /** @type {Record<string, () => unknown>} */
  const actions = {
    "/": () => {
      search.select();
      search.focus();
    },
    "?": showShortcuts,
    n: () => createNew(view, Number(view.filter.by === "type" ? view.filter.value : LOGIN)),
    j: openNeighbour(1),
    k: openNeighbour(-1),
    e: onItem((item) => editItem(view, item)),
    u: onItem((item) => copyField(view, item, "username")),
    p: onItem((item) => copyField(view, item, "password")),
    t: onItem((item) => copyField(view, item, "totp")),
    f: onItem((item) => toggleFavourite(view.vault, item)),
    Delete() {
      const selected = list.selected();
      if (selected.length > 0) return discard(view, selected);
      const item = list.focused() ?? currentItem();
      return item && discard(view, [item]);
    },
    Escape: () => (list.selected().length > 0 ? list.selectAll(false) : view.open("")),
  };

  /** @param {KeyboardEvent} event */
  async function onKey(event) {
    const busy =
      event.target instanceof Element &&
      event.target.closest("input:not([type=checkbox]), textarea, select, [role=menu]");
    const modified = event.ctrlKey || event.metaKey || event.altKey;
    // Holding Delete must not empty the list.
    const held = event.repeat && event.key !== "j" && event.key !== "k";
    if (busy || modified || held || event.defaultPrevented || document.querySelector("dialog[open]")) return;
    if (!Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    await actions[event.key]();
  }
  document.addEventListener("keydown", (event) => onKey(event).catch(toastError), { signal: view.signal });
}

export function showShortcuts() {
  /** @type {[keys: string[], text: string][]} */
  const shortcuts = [
    [["/"], t("Search")],
    [["↓", "↑"], t("Move through the list")],
    [["Enter"], t("Open the item")],
    [["j", "k"], t("Open the next or previous item")],
    [["u", "p", "t"], t("Copy the username, password or code")],
    [["n"], t("New item")],
    [["e"], t("Edit")],
    [["f"], t("Favourite")],
    [["Delete"], t("Move to trash")],
    [[t("Space")], t("Select the item; with Shift, a range")],
    [["Ctrl+A"], t("Select all")],
    [["Esc"], t("Clear the selection, or close the item")],
  ];
  const rows = shortcuts.map(([keys, text]) =>
    h("li", {}, h("span", {}, text), ...keys.map((key) => h("kbd", {}, key))),
  );
  return showDialog({ title: t("Keyboard shortcuts") }, h("ul", { class: "shortcuts" }, ...rows));
}
