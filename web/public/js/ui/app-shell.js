/** @import { IconName } from "./icons.js" */
import { iconButton } from "./buttons.js";
import { h } from "./dom.js";
import { brand } from "./entry-page.js";
import { icon } from "./icons.js";

/**
 * The frame around the screens of a logged-in user.
 * @param {object} frame
 * @param {{ path: string, title: string, icon: IconName }[]} frame.links
 * @param {string} frame.currentPath
 * @param {string} frame.email
 * @param {() => void} frame.onLock
 * @param {() => void} frame.onLogOut
 * @param {HTMLElement} screen
 */
export function appShell({ links, currentPath, email, onLock, onLogOut }, screen) {
  const navigation = links.map((link) =>
    h("a", { href: `#${link.path}`, "aria-current": link.path === currentPath && "page" }, icon(link.icon), link.title),
  );
  return h(
    "div",
    { class: "shell" },
    h(
      "header",
      { class: "sidebar" },
      brand(),
      h("nav", { "aria-label": "Main" }, ...navigation),
      h(
        "div",
        { class: "account" },
        h("span", { class: "truncate", title: email }, email),
        iconButton("lock", "Lock", onLock),
        iconButton("logOut", "Log out", onLogOut),
      ),
    ),
    screen,
  );
}
