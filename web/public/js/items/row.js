/** @import { IconName } from "../ui/icons.js" */
/** @import { Item } from "../vault/item.js" */
import { t } from "../i18n/i18n.js";
import { iconButton } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { typeOf } from "../vault/item-types.js";
import { canSeeSecrets } from "../vault/rights.js";
import { avatar } from "./avatar.js";

/**
 * @typedef {object} RowOptions
 * @property {(item: Item) => string} addressOf
 * @property {(item: Item) => Promise<string>} subtitleOf
 * @property {(item: Item) => unknown} onCopy
 * @property {(item: Item, extend: boolean) => void} onSelectRow
 */

/** Only its link is a tab stop: keys stand in for the other controls. @param {Item} item @param {RowOptions} options */
export function itemRow(item, { addressOf, subtitleOf, onCopy, onSelectRow }) {
  const { cipher, name } = item;
  const subtitle = h("span", { class: "truncate muted" }, "\u00a0");
  subtitleOf(item).then((text) => subtitle.replaceChildren(text || t(typeOf(cipher).label)));

  const link = h(
    "a",
    {},
    avatar(item),
    h("span", { class: "item-text" }, h("strong", { class: "truncate" }, name), subtitle),
    Boolean(cipher.attachments?.length) && mark("attachment", t("Has attachments")),
    Boolean(cipher.organizationId) && mark("people", t("Shared")),
    cipher.favorite && mark("star", t("Favourite")),
  );
  const box = h("input", { type: "checkbox", tabindex: -1, "aria-label": t("Select {name}", { name }) });
  box.addEventListener("click", (event) => onSelectRow(item, event.shiftKey));
  const copy =
    Boolean(item.key && cipher.login?.password && canSeeSecrets(item)) &&
    iconButton("copy", t("Copy the password of {name}", { name }), () => onCopy(item));
  if (copy) copy.tabIndex = -1;
  const element = h("li", {}, h("label", { class: "tick" }, box), link, copy);

  return {
    element,
    link,
    /** @param {{ at: number, of: number, open: boolean, selected: boolean, tabStop: boolean }} state */
    update({ at, of, open, selected, tabStop }) {
      element.ariaPosInSet = String(at + 1);
      element.ariaSetSize = String(of);
      link.href = addressOf(item);
      link.ariaCurrent = String(open);
      link.tabIndex = tabStop ? 0 : -1;
      box.checked = selected;
    },
  };
}

/** @param {IconName} name @param {string} label */
function mark(name, label) {
  return h("span", { class: `mark mark-${name}`, role: "img", "aria-label": label, title: label }, icon(name));
}
