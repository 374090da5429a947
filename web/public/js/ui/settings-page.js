/** @import { Child } from "./dom.js" */
import { h } from "./dom.js";

/**
 * The column that holds every logged-in screen but the vault.
 * @param {string} title
 * @param {string} lead
 * @param {Child[]} content
 */
export function settingsPage(title, lead, ...content) {
  const header = h("header", {}, h("h1", {}, title), h("p", { class: "muted" }, lead));
  return h("main", { class: "page" }, sections(header, ...content));
}

/** A page with room for tables. @param {string} title @param {string} lead @param {Child[]} content */
export function widePage(title, lead, ...content) {
  const page = settingsPage(title, lead, ...content);
  page.classList.add("wide");
  return page;
}

/** @param {string} title @param {Child[]} controls */
export function sectionHeader(title, ...controls) {
  return h("header", { class: "cluster spread" }, h("h2", {}, title), h("div", { class: "cluster" }, ...controls));
}

/** @param {string} title @param {string} text @param {Child[]} content */
export function formPanel(title, text, ...content) {
  const header = h("header", {}, h("h2", {}, title), text && h("p", { class: "muted" }, text));
  return h("section", { class: "panel form-panel stack" }, header, ...content);
}

/** @param {Child[]} content */
export function sections(...content) {
  return h("div", { class: "stack sections" }, ...content);
}

/** @param {string} title @param {string} text @param {Child[]} controls */
export function setting(title, text, ...controls) {
  return h(
    "section",
    { class: "panel setting" },
    h("header", {}, h("h2", {}, title), h("p", { class: "muted" }, text)),
    ...controls,
  );
}
