/** @import { IconName } from "./icons.js" */
import { fill, h } from "./dom.js";
import { toast } from "./feedback.js";
import { icon } from "./icons.js";

/**
 * @param {string} label
 * @param {() => unknown} onclick
 * @param {{ kind?: "primary" | "danger" | "link", icon?: IconName }} [look]
 */
export function button(label, onclick, look = {}) {
  return h(
    "button",
    { type: "button", class: `button ${look.kind ?? ""}`, onclick },
    look.icon && icon(look.icon),
    label,
  );
}

/** @param {IconName} name @param {string} label @param {() => unknown} onclick */
export function iconButton(name, label, onclick) {
  return h("button", { type: "button", class: "icon-button", "aria-label": label, title: label, onclick }, icon(name));
}

/** @param {string} what Such as "password". @param {string} text */
export function copyButton(what, text) {
  return iconButton("copy", `Copy ${what}`, () =>
    navigator.clipboard.writeText(text).then(
      () => toast(`Copied ${what}`),
      () => toast("The browser did not allow copying", "alert"),
    ),
  );
}

/** @param {string} what @param {(shown: boolean) => void} onToggle */
export function revealButton(what, onToggle) {
  let shown = false;
  const toggle = iconButton("eye", `Show ${what}`, () => {
    shown = !shown;
    toggle.title = `${shown ? "Hide" : "Show"} ${what}`;
    toggle.setAttribute("aria-label", toggle.title);
    fill(toggle, icon(shown ? "eyeOff" : "eye"));
    onToggle(shown);
  });
  return toggle;
}
