/** @import { Member, Organization, Person, Portal } from "./portal.js" */
/** @import { Rank } from "./rights.js" */
import { plural, t } from "../i18n/i18n.js";
import { openDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { checkbox, field, radios, textarea } from "../ui/form.js";
import { tabs } from "../ui/tabs.js";
import { addressesIn } from "./addresses.js";
import { showLinks } from "./invitation-links.js";
import { collectionsToPick, grantPicker, picker } from "./picker.js";
import { can, hasAllRightsOf, PERMISSIONS, ROLES, Role } from "./rights.js";

/** @param {Portal} portal @param {boolean} mail Whether the server sends the links. */
export async function invite(portal, mail) {
  const settings = await membershipFields(portal, { type: Role.user, permissions: {}, collections: [], groups: [] });
  const addresses = textarea({ rows: 3, required: true, autofocus: true, autocapitalize: "none" });
  /** @type {Person[]} */
  let invited = [];

  async function onSubmit() {
    const emails = addressesIn(addresses.value);
    if (emails.length === 0) throw new Error(t("Enter at least one email address."));
    invited = (await portal.send("POST", "/users/invite", { emails, ...settings.values() })).data;
    await portal.changed(plural(invited.length, "{count} person invited", "{count} people invited"));
  }

  const sent = await openDialog(
    { title: t("Invite members"), submit: t("Invite"), wide: true, onSubmit },
    field(t("Email addresses"), addresses, t("Up to 100, separated by commas or lines.")),
    settings.element,
  );
  if (sent && !mail) await showLinks(portal, invited);
}

/** @param {Portal} portal @param {Member} member */
export async function editMember(portal, { id, email }) {
  // Saving replaces the whole, so it starts from what holds now, not from the list.
  const settings = await membershipFields(portal, await portal.send("GET", `/users/${id}`));
  async function onSubmit() {
    await portal.send("PUT", `/users/${id}`, settings.values());
    await portal.changed(t("Member saved"));
  }
  await openDialog({ title: email, submit: t("Save"), wide: true, onSubmit }, settings.element);
}

/** @param {Portal} portal @param {Pick<Member, "type" | "permissions" | "collections" | "groups">} settings */
async function membershipFields(portal, settings) {
  const membership = portal.organization;
  const [allCollections, allGroups] = await Promise.all([portal.collections(), portal.groups()]);
  const role = roleFields(membership, settings);
  const collections = grantPicker(
    t("Collections"),
    collectionsToPick(membership, allCollections, "manageUsers"),
    settings.collections,
  );
  const groups = picker(t("Groups"), allGroups, settings.groups);
  return {
    element: tabs(t("Access"), [
      { title: t("Role"), content: role.element },
      { title: t("Collections"), content: collections.element },
      { title: t("Groups"), content: groups.element },
    ]),
    values: () => ({ ...role.values(), collections: collections.grants(), groups: groups.ids() }),
  };
}

/** Offers no more than the user's own role allows. @param {Organization} membership @param {Rank} rank */
function roleFields(membership, { type, permissions = {} }) {
  const choices = ROLES.filter((role) => hasAllRightsOf(membership, role)).map((role) => ({
    value: role.type,
    label: t(role.name),
    help: t(role.help),
  }));
  const role = radios(t("Role"), choices, type);
  role.element.classList.add("portal-roles");
  const boxes = Object.entries(PERMISSIONS)
    .filter(([name]) => can(membership, name))
    .map(([name, label]) => ({ name, ...checkbox(t(label), permissions[name]) }));
  const custom = h(
    "fieldset",
    { class: "field", hidden: type !== Role.custom },
    h("legend", {}, t("Permissions")),
    h("div", { class: "portal-options" }, ...boxes.map(({ element }) => element)),
  );
  role.element.addEventListener("change", () => {
    custom.hidden = role.value !== Role.custom;
  });
  return {
    element: h("div", { class: "stack" }, role.element, custom),
    values: () => ({
      type: role.value,
      permissions: { ...permissions, ...Object.fromEntries(boxes.map(({ name, control }) => [name, control.checked])) },
    }),
  };
}
