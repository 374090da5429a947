/** @import { Child } from "./dom.js" */
/** @import { IconName } from "./icons.js" */
import { h } from "./dom.js";
import { icon } from "./icons.js";

const TOAST_MS = 4000;

/** @param {string} message @param {IconName} [iconName] */
export function toast(message, iconName = "check") {
  const element = h("p", { class: "toast" }, icon(iconName), message);
  document.getElementById("toasts")?.replaceChildren(element);
  setTimeout(() => element.remove(), TOAST_MS);
}

/** @param {"info" | "warning" | "error"} tone @param {Child[]} content */
export function notice(tone, ...content) {
  return h(
    "div",
    { class: `notice ${tone}`, role: tone === "error" ? "alert" : undefined },
    icon(tone === "info" ? "info" : "alert"),
    h("p", {}, ...content),
  );
}

/** @param {unknown} error */
export function errorText(error) {
  return error instanceof Error ? error.message : String(error);
}

/** @param {string} label */
export function loading(label) {
  return h("div", { class: "placeholder", "aria-busy": "true" }, h("span", { class: "spinner" }), h("p", {}, label));
}

/**
 * Stands where content would be: nothing yet, nothing found, or a failure.
 * @param {IconName} iconName
 * @param {string} title
 * @param {string} text
 * @param {Child} [action]
 */
export function placeholder(iconName, title, text, action) {
  const tone = iconName === "alert" ? "error" : "";
  return h("div", { class: "placeholder" }, emblem(iconName, tone), h("h2", {}, title), h("p", {}, text), action);
}

/** @param {IconName} iconName @param {"" | "error"} [tone] */
export function emblem(iconName, tone = "") {
  return h("span", { class: `emblem ${tone}` }, icon(iconName));
}
