/** @import { PrivateContext } from "../routing/types.js" */
/** @import { Child } from "../ui/dom.js" */
/** @import { Organization, View } from "./portal.js" */
import { phrase, t } from "../i18n/i18n.js";
import { linkButton } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { placeholder } from "../ui/feedback.js";
import { icon } from "../ui/icons.js";
import { loaded } from "../ui/loaded.js";
import { sections } from "../ui/settings-page.js";
import { linkTabs } from "../ui/tabs.js";
import { collectionsSection } from "./collections.js";
import { eventsSection } from "./events.js";
import { groupsSection } from "./groups.js";
import { itemsSection } from "./items.js";
import { membersSection } from "./members.js";
import { policiesSection } from "./policies.js";
import { Portal } from "./portal.js";
import { can, mayReadAllItems } from "./rights.js";
import { settingsSection } from "./settings.js";

/**
 * @typedef {object} Section
 * @property {string} name In the address.
 * @property {string} title
 * @property {(portal: Portal) => Promise<Child[]>} render
 * @property {(membership: Organization) => boolean} allows
 */

/** @param {string[]} anyOf @returns {Section["allows"]} */
function needs(...anyOf) {
  return (membership) => can(membership, ...anyOf);
}

/** @type {Section[]} */
export const SECTIONS = [
  {
    name: "members",
    title: phrase("Members"),
    render: membersSection,
    allows: needs("manageUsers", "manageResetPassword"),
  },
  { name: "collections", title: phrase("Collections"), render: collectionsSection, allows: () => true },
  { name: "groups", title: phrase("Groups"), render: groupsSection, allows: needs("manageGroups") },
  { name: "items", title: phrase("Items"), render: itemsSection, allows: mayReadAllItems },
  { name: "policies", title: phrase("Policies"), render: policiesSection, allows: needs("managePolicies") },
  { name: "events", title: phrase("Events"), render: eventsSection, allows: needs("accessEventLogs") },
  {
    name: "settings",
    title: phrase("Settings"),
    render: settingsSection,
    allows: needs("accessImportExport", "editAnyCollection"),
  },
];

/** @param {Organization} membership */
const sectionsFor = (membership) => SECTIONS.filter(({ allows }) => allows(membership));

/** @param {Organization} membership @param {Section} [section] */
export const addressOf = (membership, section = sectionsFor(membership)[0]) =>
  `/organizations/${membership.id}/${section.name}`;

/**
 * The frame of an organization's screens.
 * @param {PrivateContext} context
 * @param {Section} [section] Without one, or without the right to it, the user's first is opened.
 */
export function organizationScreen({ session, pathParams, redirect }, section) {
  const heading = h("h1", {}, t("Organization"));
  /** @type {View} */
  const view = { search: "", filter: 0, reload: () => content.reload() };

  /** @returns {Promise<Child[]>} */
  async function load() {
    /** @type {{ data: Organization[] }} */
    const { data } = await session.send("GET", "api/organizations");
    const membership = data.find(({ id }) => id === pathParams.org);
    if (!membership) return [notAMember()];
    if (!section?.allows(membership)) {
      redirect(addressOf(membership));
      return [];
    }
    heading.textContent = membership.name;
    const links = sectionsFor(membership).map((each) => ({
      title: t(each.title),
      href: `#${addressOf(membership, each)}`,
      current: each === section,
    }));
    const portal = new Portal(session, membership, await session.keys.unwrap(membership.key), view);
    return [linkTabs(t("Organization"), links), ...(await section.render(portal))];
  }

  const content = loaded(load, (children) => {
    // On a phone the open tab may lie past the edge.
    queueMicrotask(() => centreOpenTab(content.element));
    return children;
  });
  const back = h("a", { class: "portal-back", href: "#/organizations" }, icon("back"), t("All organizations"));
  return h("main", { class: "page wide portal" }, sections(h("header", {}, back, heading), content.element));
}

/** @param {HTMLElement} container */
function centreOpenTab(container) {
  const tab = container.querySelector(".tabs [aria-current]");
  const { left = 0, width = 0 } = tab?.getBoundingClientRect() ?? {};
  tab?.parentElement?.scrollBy({ left: left + (width - innerWidth) / 2 });
}

function notAMember() {
  return placeholder(
    "building",
    t("You are not a member of this organization"),
    t("You may not be confirmed yet, your access may have ended, or it may have been deleted."),
    linkButton(t("Open the vault"), "#/vault"),
  );
}
