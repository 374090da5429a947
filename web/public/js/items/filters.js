/** @import { Child } from "../ui/dom.js" */
/** @import { IconName } from "../ui/icons.js" */
/** @import { Folder } from "../vault/containers.js" */
/** @import { View } from "./screen.js" */
import { t } from "../i18n/i18n.js";
import { iconButton } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { nest } from "../vault/containers.js";
import { NONE, vaultAddress } from "../vault/filter.js";
import { COMMON_TYPES, typeOf } from "../vault/item-types.js";
import { newFolder } from "./folders.js";

const DEEPEST_INDENT = 4;

/** The links that narrow the list. @param {View} view */
export function filterLinks(view) {
  const { vault, filter } = view;

  /** @param {string} by @param {string} value @param {IconName} iconName @param {string} label */
  function link(by, value, iconName, label, depth = 0) {
    const current = filter.by === by && filter.value === value;
    const props = { href: vaultAddress({ by, value }), title: label, "aria-current": current && "true" };
    const element = h("li", {}, h("a", props, icon(iconName), h("span", { class: "truncate" }, label)));
    element.style.setProperty("--depth", String(Math.min(depth, DEEPEST_INDENT)));
    return element;
  }

  /** @param {"folder" | "collection"} by @param {Folder[]} entries @param {number} indent */
  const tree = (by, entries, indent) =>
    nest(entries).map(({ entry, label, depth }) => link(by, entry.id, by, label, indent + depth));

  const organizations = vault.organizations
    .filter(({ key }) => key)
    .flatMap(({ id, name }) => [
      link("organization", id, "building", name),
      ...tree(
        "collection",
        vault.collections.filter(({ organizationId }) => organizationId === id),
        1,
      ),
    ]);

  return [
    h(
      "ul",
      {},
      link("", "", "vault", t("All items")),
      link("view", "favourites", "star", t("Favourites")),
      link("view", "archive", "archive", t("Archived")),
      link("view", "trash", "trash", t("Trash")),
    ),
    group(
      t("Types"),
      COMMON_TYPES.map(({ type, plural }) => link("type", String(type), typeOf({ type }).icon, t(plural))),
    ),
    group(
      t("Folders"),
      vault.folders.length > 0
        ? [...tree("folder", vault.folders, 0), link("folder", NONE, "list", t("No folder"))]
        : [],
      iconButton("plus", t("New folder"), () => newFolder(view)),
    ),
    organizations.length > 0 &&
      group(t("Owners"), [link("organization", NONE, "person", t("My items")), ...organizations]),
  ];
}

/** @param {string} title @param {HTMLElement[]} links @param {Child} [action] */
function group(title, links, action) {
  return h(
    "div",
    {},
    h("div", { class: "filter-title" }, title, action),
    links.length > 0 && h("ul", { "aria-label": title }, ...links),
  );
}
