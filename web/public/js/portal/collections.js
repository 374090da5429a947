/** @import { Collection, Grant, Portal } from "./portal.js" */
import { toUtf8 } from "../crypto/encoding.js";
import { t } from "../i18n/i18n.js";
import { button } from "../ui/buttons.js";
import { openDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { badge, placeholder, toastError } from "../ui/feedback.js";
import { tabs } from "../ui/tabs.js";
import { listing } from "./listing.js";
import { grantPicker, levelName, MANAGE, peopleToPick } from "./picker.js";
import { manages, mayCreateCollections, mayDelete, mayGrant } from "./rights.js";
import { badgeRow, badges, confirmWithNames, idsOf, nameAndIdFields, namesIn } from "./widgets.js";

/** @param {Portal} portal */
export async function collectionsSection(portal) {
  const membership = portal.organization;
  const [collections, people, groups] = await Promise.all([portal.collections(), portal.people(), portal.groups()]);
  const [memberNames, groupNames] = [namesIn(peopleToPick(people)), namesIn(groups)];
  const create =
    mayCreateCollections(membership) &&
    button(t("New collection"), () => edit(portal).catch(toastError), { kind: "primary", icon: "plus" });
  const table = listing(portal.view, {
    label: t("Collections"),
    rows: collections,
    nameOf: ({ name }) => name,
    columns: [
      { title: t("Your rights"), cell: ownRights },
      { title: t("Members"), cell: ({ users }) => badges(memberNames(idsOf(users))) },
      { title: t("Groups"), cell: (collection) => badges(groupNames(idsOf(collection.groups))) },
    ],
    actionsFor(chosen) {
      const editable = chosen.length === 1 && manages(membership, chosen[0]);
      const grantable = chosen.filter(
        (each) => mayGrant(membership, each, "manageUsers") || mayGrant(membership, each, "manageGroups"),
      );
      const deletable = chosen.filter((each) => mayDelete(membership, each));
      return [
        editable && { label: t("Edit"), icon: "edit", onSelect: () => edit(portal, chosen[0]) },
        !editable &&
          grantable.length > 0 && {
            label: t("Give access"),
            icon: "people",
            onSelect: () => giveAccess(portal, grantable),
          },
        deletable.length > 0 && {
          label: t("Delete"),
          icon: "trash",
          danger: true,
          onSelect: () => askToDelete(portal, deletable),
        },
      ];
    },
    create,
    empty:
      collections.length === 0 &&
      placeholder("collection", t("No collections"), t("Items are shared by putting them into collections."), create),
  });
  return [table];
}

/** @param {Collection} collection */
function ownRights(collection) {
  const rights = collection.assigned ? levelName(collection) : t("Not in your vault");
  return badgeRow(rights, collection.unmanaged && badge(t("No manager"), "warning"));
}

/** @param {Portal} portal @param {{ users: Grant[], groups: Grant[] }} grants */
async function grantFields(portal, grants) {
  const [people, allGroups] = await Promise.all([portal.people(), portal.groups()]);
  const users = grantPicker(t("Members"), peopleToPick(people), grants.users);
  const groups = grantPicker(t("Groups"), allGroups, grants.groups);
  return {
    element: tabs(t("Access"), [
      { title: t("Members"), content: users.element },
      { title: t("Groups"), content: groups.element },
    ]),
    values: () => ({ users: users.grants(), groups: groups.grants() }),
  };
}

/** @param {Portal} portal @param {Collection} [collection] */
async function edit(portal, collection) {
  const path = collection ? `/collections/${collection.id}` : "/collections";
  const current = collection
    ? await portal.send("GET", `${path}/details`)
    : { users: [{ id: portal.organization.organizationUserId, ...MANAGE }], groups: [] };
  const grants = await grantFields(portal, current);
  const naming = nameAndIdFields(
    collection?.readable ? collection.name : "",
    current.externalId,
    t("Use a slash to nest collections, as in Team/Servers."),
  );

  async function onSubmit() {
    const { name, externalId } = naming.values();
    await portal.send(collection ? "PUT" : "POST", path, {
      name: await portal.key.encrypt(toUtf8(name)),
      externalId,
      ...grants.values(),
    });
    await portal.changed(t("Collection saved"));
  }

  const title = collection ? t("Edit collection") : t("New collection");
  await openDialog({ title, submit: t("Save"), wide: true, onSubmit }, naming.element, grants.element);
}

/** @param {Portal} portal @param {Collection[]} collections */
async function giveAccess(portal, collections) {
  const grants = await grantFields(portal, { users: [], groups: [] });
  async function onSubmit() {
    await portal.send("POST", "/collections/bulk-access", { collectionIds: idsOf(collections), ...grants.values() });
    await portal.changed(t("Access given"));
  }
  await openDialog(
    { title: t("Give access"), submit: t("Save"), wide: true, onSubmit },
    badges(collections.map(({ name }) => name)),
    h(
      "p",
      { class: "muted" },
      t("The members and groups that you select get these rights. The rights of all others do not change."),
    ),
    grants.element,
  );
}

/** @param {Portal} portal @param {Collection[]} collections */
function askToDelete(portal, collections) {
  async function onSubmit() {
    await portal.send("POST", "/collections/delete", { ids: idsOf(collections) });
    await portal.changed(t("Collections deleted"));
  }
  const text = t("Their items stay in the organization, where administrators find them under Items.");
  return confirmWithNames(
    { title: t("Delete these collections?"), text, submit: t("Delete"), danger: true, onSubmit },
    collections.map(({ name }) => name),
  );
}
