/** @import { Child } from "../ui/dom.js" */
import { h } from "../ui/dom.js";
import { formatNumber } from "../ui/format.js";

/** @param {string} title @param {Child[]} content */
export function section(title, ...content) {
  return h("section", { class: "stack" }, h("h2", {}, title), ...content);
}

/** @param {[label: string, value: Child][]} entries */
export function facts(entries) {
  const pairs = entries.map(([label, value]) => h("div", {}, h("dt", {}, label), h("dd", {}, value)));
  return h("div", { class: "panel" }, h("dl", { class: "console-facts" }, ...pairs));
}

/**
 * Numbers that each lead to what they count.
 * @param {{ label: string, count: number, href: string, alarming?: boolean }[]} entries
 */
export function tiles(entries) {
  const links = entries.map(({ label, count, href, alarming }) => {
    const number = h("strong", { class: alarming && count > 0 && "alarming" }, formatNumber(count));
    return h("li", {}, h("a", { class: "panel", href }, number, " ", label));
  });
  return h("ul", { class: "console-tiles" }, ...links);
}
