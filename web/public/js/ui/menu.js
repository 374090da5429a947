/** @import { ButtonStyle } from "./buttons.js" */
/** @import { IconName } from "./icons.js" */
import { button, iconButton } from "./buttons.js";
import { h } from "./dom.js";
import { toastError } from "./feedback.js";
import { icon } from "./icons.js";

/** @typedef {{ label: string, icon?: IconName, danger?: boolean, onSelect: () => unknown }} MenuItem */
/** @typedef {(MenuItem | false | null | undefined | "" | 0)[]} MenuItems */

const GAP = 6;

/**
 * A button that opens a list of actions.
 * @param {string} label
 * @param {MenuItems | (() => MenuItems)} items
 * @param {ButtonStyle & { text?: boolean }} [style] With `text`, the label is shown and not only the icon.
 */
export function menuButton(label, items, style = {}) {
  let wasOpen = false;
  function toggle() {
    if (!wasOpen) openMenu(opener, label, typeof items === "function" ? items() : items);
    wasOpen = false;
  }
  const opener = style.text ? button(label, toggle, style) : iconButton(style.icon ?? "more", label, toggle);
  // A press outside the menu has closed it by the time it becomes a click.
  opener.addEventListener("pointerdown", () => {
    wasOpen = opener.ariaExpanded === "true";
  });
  opener.ariaHasPopup = "menu";
  opener.ariaExpanded = "false";
  return opener;
}

/** @param {HTMLElement} opener @param {string} label @param {MenuItems} items */
function openMenu(opener, label, items) {
  const entries = items.flatMap((item) => (item ? [entry(item)] : []));
  const menu = h("div", { class: "menu", role: "menu", popover: "auto", "aria-label": label }, ...entries);

  function close() {
    opener.focus();
    menu.togglePopover(false);
  }

  /** @param {MenuItem} item */
  function entry(item) {
    async function onclick() {
      close();
      try {
        await item.onSelect();
      } catch (error) {
        toastError(error);
      }
    }
    const props = { type: "button", role: "menuitem", class: item.danger && "danger", onclick };
    return h("button", props, item.icon && icon(item.icon), item.label);
  }

  menu.addEventListener("keydown", (event) => {
    const at = entries.indexOf(/** @type {HTMLButtonElement} */ (event.target));
    const next = { ArrowDown: (at + 1) % entries.length, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    if (next !== undefined) entries.at(next)?.focus();
    else if (event.key === "Escape" || event.key === "Tab") close();
    else return;
    event.stopPropagation();
    if (event.key !== "Tab") event.preventDefault();
  });
  menu.addEventListener("toggle", () => {
    if (menu.matches(":popover-open")) return;
    opener.ariaExpanded = "false";
    menu.remove();
  });
  // Outside an open dialog the menu would be inert.
  (opener.closest("dialog, main") ?? document.body).append(menu);
  menu.showPopover();
  opener.ariaExpanded = "true";
  place(menu, opener.getBoundingClientRect());
  entries[0]?.focus();
}

/** Under the button, or above it where there is no room. @param {HTMLElement} menu @param {DOMRect} anchor */
function place(menu, anchor) {
  const { width, height } = menu.getBoundingClientRect();
  const fitsBelow = anchor.bottom + height + 2 * GAP <= innerHeight;
  menu.style.top = `${Math.max(GAP, fitsBelow ? anchor.bottom + GAP : anchor.top - height - GAP)}px`;
  menu.style.left = `clamp(${GAP}px, ${anchor.right - width}px, 100vw - ${width + GAP}px)`;
}
