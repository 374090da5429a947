import { t } from "../i18n/i18n.js";
import { button, iconButton } from "./buttons.js";
import { focusFirst, h } from "./dom.js";
import { brand } from "./entry-page.js";

/**
 * The frame around the screens of a logged-in user.
 * @param {{ links: HTMLElement, banner?: HTMLElement, email: string, onLock?: () => void, onLogOut: () => void }} frame
 * @param {HTMLElement} screen
 */
export function appShell({ links, banner, email, onLock, onLogOut }, screen) {
  // A button, because the address after the `#` belongs to the router.
  const skip = button(t("Skip to the content"), () => focusFirst(screen));
  skip.classList.add("skip");
  return h(
    "div",
    { class: "shell" },
    h(
      "header",
      { class: "sidebar" },
      skip,
      brand(),
      links,
      h(
        "div",
        { class: "account" },
        h("span", { class: "truncate", title: email }, email),
        onLock && iconButton("lock", t("Lock"), onLock),
        iconButton("logOut", t("Log out"), onLogOut),
      ),
    ),
    banner,
    screen,
  );
}
