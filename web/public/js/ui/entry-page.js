/** @import { Child } from "./dom.js" */
import { t } from "../i18n/i18n.js";
import { fill, focusFirst, h } from "./dom.js";

export function brand() {
  return h("p", { class: "brand" }, h("img", { src: "logo.svg", alt: "" }), "fidovault");
}

/**
 * The centred card of the screens that need no login. `show` replaces its content with the next step.
 * @param {Child} [aside] Stays under the card at every step.
 * @param {string} [tagline]
 */
export function entryPage(aside, tagline = t("Encrypted in your browser. Your master password never leaves it.")) {
  const card = h("div", { class: "card stack" });
  const element = h("main", { class: "entry" }, brand(), card, aside, h("p", { class: "tagline" }, tagline));
  return {
    element,
    /** @param {string} title @param {string} lead @param {Child[]} content */
    show(title, lead, ...content) {
      fill(card, h("header", {}, h("h1", {}, title), lead && h("p", { class: "muted" }, lead)), ...content);
      focusFirst(card);
      return element;
    },
  };
}

/** @typedef {ReturnType<typeof entryPage>} EntryPage */

/** @param {Child[]} links */
export function entryLinks(...links) {
  return h("p", { class: "entry-links" }, ...links);
}

export function backToLogin() {
  return entryLinks(h("a", { href: "#/login" }, t("Back to log in")));
}
