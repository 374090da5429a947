import { copyButton } from "./buttons.js";
import { h } from "./dom.js";

/** A secret to write down. @param {string} label Such as "Recovery code". @param {string} text */
export function secretText(label, text) {
  return h(
    "div",
    { class: "recovery-code" },
    h("output", { class: "mono", translate: "no", "aria-label": label }, text),
    copyButton(label.toLowerCase(), text),
  );
}
