/** @import { IconName } from "./icons.js" */
import { t } from "../i18n/i18n.js";
import { fill, h } from "./dom.js";
import { toast } from "./feedback.js";
import { icon } from "./icons.js";

/** @typedef {{ kind?: "primary" | "danger" | "link", icon?: IconName }} ButtonStyle */

/** @param {string} label @param {() => unknown} onclick @param {ButtonStyle} [style] */
export function button(label, onclick, style = {}) {
  return h(
    "button",
    { type: "button", class: `button ${style.kind ?? ""}`, onclick },
    style.icon && icon(style.icon),
    label,
  );
}

/** @param {IconName} name @param {string} label @param {() => unknown} onclick */
export function iconButton(name, label, onclick) {
  return h("button", { type: "button", class: "icon-button", "aria-label": label, title: label, onclick }, icon(name));
}

/** A link that looks like a button. @param {string} label @param {string} href @param {ButtonStyle} [style] */
export function linkButton(label, href, style = {}) {
  return h("a", { class: `button ${style.kind ?? ""}`, href }, style.icon && icon(style.icon), label);
}

/** @param {string} what Such as "password". @param {string | (() => string | Promise<string>)} text */
export function copyButton(what, text) {
  return iconButton("copy", t("Copy {what}", { what }), async () =>
    copyText(what, typeof text === "string" ? text : await text()),
  );
}

/** @param {string} what @param {string} text */
export function copyText(what, text) {
  return navigator.clipboard.writeText(text).then(
    () => toast(t("Copied {what}", { what })),
    () => toast(t("The browser did not allow copying"), "alert"),
  );
}

/** @param {string} what @param {(shown: boolean) => void} onToggle */
export function revealButton(what, onToggle) {
  let shown = false;
  const toggle = iconButton("eye", t("Show {what}", { what }), () => {
    shown = !shown;
    toggle.title = shown ? t("Hide {what}", { what }) : t("Show {what}", { what });
    toggle.setAttribute("aria-label", toggle.title);
    fill(toggle, icon(shown ? "eyeOff" : "eye"));
    onToggle(shown);
  });
  return toggle;
}
