/** @import { IconName } from "../ui/icons.js" */
/** @import { Item } from "../vault/login-item.js" */
import { button } from "../ui/buttons.js";
import { fill, h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { LOGIN } from "../vault/login-item.js";
import { websiteLink } from "../vault/website-link.js";

/** Rows built at a time, so that a keystroke in the search costs the same in a vault of any size. */
const PAGE_SIZE = 200;
const TINTS = 6;

/** @type {Record<number, { label: string, icon: IconName }>} */
const TYPES = {
  [LOGIN]: { label: "Login", icon: "key" },
  2: { label: "Secure note", icon: "note" },
  3: { label: "Card", icon: "card" },
  4: { label: "Identity", icon: "person" },
  5: { label: "SSH key", icon: "terminal" },
  6: { label: "Bank account", icon: "card" },
  7: { label: "Driver's licence", icon: "person" },
  8: { label: "Passport", icon: "person" },
};

/** @param {Item} item */
export const typeOf = (item) => TYPES[item.cipher.type] ?? { label: "Item", icon: "lock" };

/** @param {Item} item */
export const itemAddress = (item) => `#/vault?item=${encodeURIComponent(item.cipher.id)}`;

/**
 * A login shows its initial. Fetching site icons would tell the server which sites the vault holds.
 * @param {Item} item
 */
export function avatar(item) {
  if (!item.key) return h("span", { class: "avatar unreadable" }, icon("alert"));
  const initial = item.cipher.type === LOGIN && item.name.match(/[\p{L}\p{N}]/u)?.[0];
  if (!initial) return h("span", { class: "avatar" }, icon(typeOf(item).icon));
  const tint = [...item.name].reduce((sum, character) => sum + character.charCodeAt(0), 0) % TINTS;
  return h("span", { class: `avatar tint-${tint}`, "aria-hidden": "true" }, initial.toUpperCase());
}

/** The list is one tab stop, and the arrow keys move within it. */
export function itemList() {
  const rows = h("ul", { class: "items" });
  const more = button("Show more", () => appendPage()[0].querySelector("a")?.focus());
  /** @type {Item[]} */
  let items = [];
  let selectedId = "";

  const links = () => [...rows.querySelectorAll("a")];

  function appendPage() {
    const start = rows.childElementCount;
    const page = items.slice(start, start + PAGE_SIZE).map(row);
    rows.append(...page);
    more.hidden = rows.childElementCount >= items.length;
    select(selectedId);
    return page;
  }

  /** @param {string} id */
  function select(id) {
    selectedId = id;
    const all = links();
    const selected = all.find((link) => link.dataset.id === id);
    for (const link of all) {
      link.setAttribute("aria-current", String(link === selected));
      link.tabIndex = link === (selected ?? all[0]) ? 0 : -1;
    }
  }

  rows.addEventListener("keydown", (event) => {
    const all = links();
    const at = all.indexOf(/** @type {HTMLAnchorElement} */ (event.target));
    const to = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: all.length - 1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    all[to]?.focus();
  });

  return {
    element: h("div", { class: "item-list" }, rows, more),
    select,
    /** @param {Item[]} found @param {string} id The selected item. */
    show(found, id) {
      items = found;
      selectedId = id;
      fill(rows);
      appendPage();
    },
    /** @param {string} [id] Without it, the first row. */
    focus(id) {
      const all = links();
      (all.find((link) => link.dataset.id === id) ?? all[0])?.focus();
    },
  };
}

/** @param {Item} item */
function row(item) {
  const subtitle = item.username || websiteLink(item.websites[0]?.text ?? "")?.host || typeOf(item).label;
  const text = h(
    "span",
    { class: "item-text" },
    h("strong", { class: "truncate" }, item.name),
    h("span", { class: "truncate muted" }, subtitle),
  );
  return h("li", {}, h("a", { href: itemAddress(item), "data-id": item.cipher.id }, avatar(item), text));
}
