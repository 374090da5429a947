/** @import { Child } from "./dom.js" */
import { t } from "../i18n/i18n.js";
import { button } from "./buttons.js";
import { fill, focusFirst, h } from "./dom.js";
import { errorText, loading, placeholder } from "./feedback.js";

/**
 * Shows a spinner, and then what `render` makes of the data, or the failure. A reload keeps the old content meanwhile.
 * @template Data
 * @param {() => Promise<Data>} load
 * @param {(data: Data) => Child | Child[]} render
 */
export function loaded(load, render) {
  const element = h("div", { class: "stack sections" }, loading(t("Loading…")));
  let latest = 0;

  async function reload() {
    const attempt = ++latest;
    /** @type {Child[]} */
    let content;
    try {
      // Waiting first lets `load` and `render` use what this function returns.
      await null;
      const data = await load();
      if (attempt !== latest) return;
      content = [render(data)].flat();
    } catch (error) {
      if (attempt !== latest) return;
      content = [failure(error, reload)];
    }
    const hadFocus = element.contains(document.activeElement);
    fill(element, ...content);
    if (hadFocus) focusFirst(element.closest("dialog, main") ?? element);
  }

  reload();
  return { element, reload };
}

/** @param {unknown} error @param {() => unknown} retry */
export function failure(error, retry) {
  const element = placeholder("alert", t("This could not be loaded"), errorText(error), button(t("Try again"), retry));
  element.setAttribute("role", "alert");
  return element;
}
