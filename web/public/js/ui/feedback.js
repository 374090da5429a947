/** @import { Child } from "./dom.js" */
/** @import { IconName } from "./icons.js" */
import { h } from "./dom.js";
import { icon } from "./icons.js";

const TOAST_MS = 4000;

/** @param {string} message @param {IconName} [iconName] */
export function toast(message, iconName = "check") {
  const element = h("p", { class: "toast" }, icon(iconName), message);
  const toasts = document.getElementById("toasts");
  // Showing it again lifts it above an open dialog.
  if (document.querySelector("dialog[open]")) toasts?.togglePopover(false);
  toasts?.togglePopover(true);
  toasts?.replaceChildren(element);
  setTimeout(() => element.remove(), iconName === "alert" ? 2 * TOAST_MS : TOAST_MS);
}

/** @param {unknown} error */
export function toastError(error) {
  toast(errorText(error), "alert");
}

export function clearToasts() {
  document.getElementById("toasts")?.replaceChildren();
}

/** @param {string} text @param {"" | "good" | "warning" | "bad"} [tone] */
export function badge(text, tone = "") {
  return h("span", { class: `badge ${tone}` }, text);
}

/** A bar that shows no amount until `set` is called. @param {string} label */
export function progress(label) {
  const text = h("span", {}, label);
  const bar = h("progress");
  return {
    element: h("label", { class: "progress" }, text, bar),
    /** @param {number} done @param {number} total @param {string} [newLabel] */
    set(done, total, newLabel) {
      bar.max = total || 1;
      bar.value = done;
      if (newLabel) text.textContent = newLabel;
    },
  };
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
