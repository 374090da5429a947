/** @import { Item } from "../vault/item.js" */
import { h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { LOGIN, typeOf } from "../vault/item-types.js";

const TINTS = 6;

/**
 * A login shows its initial. Fetching site icons would tell the server which sites the vault holds.
 * @param {Item} item
 */
export function avatar({ cipher, key, name }) {
  if (!key) return h("span", { class: "avatar unreadable" }, icon("alert"));
  const initial = cipher.type === LOGIN && name.match(/[\p{L}\p{N}]/u)?.[0];
  if (!initial) return h("span", { class: "avatar" }, icon(typeOf(cipher).icon));
  const tint = [...name].reduce((sum, character) => sum + character.charCodeAt(0), 0) % TINTS;
  return h("span", { class: `avatar tint-${tint}`, "aria-hidden": "true" }, initial.toUpperCase());
}
