import { phrase, t } from "../i18n/i18n.js";
import { h } from "./dom.js";
import { icon } from "./icons.js";

const GROUPS = /** @type {const} */ ([
  { name: "vault", title: phrase("Vault"), iconName: "vault" },
  { name: "send", title: phrase("Send"), iconName: "send" },
  { name: "tools", title: phrase("Tools"), iconName: "tool" },
  { name: "organizations", title: phrase("Organizations"), iconName: "building" },
  { name: "settings", title: phrase("Settings"), iconName: "settings" },
]);

/** @typedef {(typeof GROUPS)[number]["name"]} Group */
/** @typedef {{ path: string, title: string, group?: Group, hidden?: boolean }} Destination */

/**
 * A link to each group's first screen, and under the open group its screens.
 * @param {Destination[]} routes
 * @param {Destination} current
 */
export function navigation(routes, current) {
  const listed = routes.filter((route) => !route.hidden && !route.path.includes(":"));
  // A hidden screen counts as the listed one that it lies under.
  const marked = listed.findLast((route) => `${current.path}/`.startsWith(`${route.path}/`));
  /** @param {Destination} route */
  const link = (route) =>
    h("li", {}, h("a", { href: `#${route.path}`, "aria-current": route === marked && "page" }, t(route.title)));

  const groups = GROUPS.map(({ name, title, iconName }) => {
    const members = listed.filter((route) => route.group === name);
    if (members.length === 0) return null;
    const open = name === (marked ?? current).group;
    const several = members.length > 1;
    const props = { href: `#${members[0].path}`, "aria-current": open && (several ? "true" : "page") };
    return h(
      "li",
      {},
      h("a", props, icon(iconName), t(title)),
      several && h("ul", { class: "subpages scrolls-sideways", hidden: !open }, ...members.map(link)),
    );
  });
  return h("nav", { "aria-label": t("Main") }, h("ul", { class: "groups" }, ...groups));
}
