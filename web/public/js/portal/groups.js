/** @import { Group, Member, Portal } from "./portal.js" */
import { t } from "../i18n/i18n.js";
import { button } from "../ui/buttons.js";
import { openDialog } from "../ui/dialog.js";
import { placeholder, toastError } from "../ui/feedback.js";
import { tabs } from "../ui/tabs.js";
import { listing } from "./listing.js";
import { collectionsToPick, grantPicker, peopleToPick, picker } from "./picker.js";
import { can } from "./rights.js";
import { badges, confirmWithNames, idsOf, nameAndIdFields, namesIn } from "./widgets.js";

/** @param {Portal} portal */
export async function groupsSection(portal) {
  // Only the list of members tells who is in which group without a request for each.
  const seesMembers = can(portal.organization, "manageUsers");
  const [groups, collections, members] = await Promise.all([
    /** @type {Promise<Group[]>} */ (portal.list("/groups/details")),
    portal.collections(),
    seesMembers ? /** @type {Promise<Member[]>} */ (portal.list("/users")) : [],
  ]);
  const collectionNames = namesIn(collections);
  /** @param {Group} group */
  const membersIn = ({ id }) =>
    badges(members.filter((member) => member.groups.includes(id)).map(({ email }) => email));
  const create = button(t("New group"), () => edit(portal).catch(toastError), { kind: "primary", icon: "plus" });
  const table = listing(portal.view, {
    label: t("Groups"),
    rows: groups,
    nameOf: ({ name }) => name,
    columns: [
      ...(seesMembers ? [{ title: t("Members"), cell: membersIn }] : []),
      { title: t("Collections"), cell: (group) => badges(collectionNames(idsOf(group.collections))) },
    ],
    actionsFor: (chosen) => [
      chosen.length === 1 && { label: t("Edit"), icon: "edit", onSelect: () => edit(portal, chosen[0].id) },
      { label: t("Delete"), icon: "trash", danger: true, onSelect: () => askToDelete(portal, chosen) },
    ],
    create,
    empty:
      groups.length === 0 &&
      placeholder(
        "people",
        t("No groups"),
        t("A group gives the same collections to several members at once."),
        create,
      ),
  });
  return [table];
}

/** @param {Portal} portal @param {string} [id] */
async function edit(portal, id) {
  const path = id ? `/groups/${id}` : "/groups";
  const [people, allCollections, group, memberIds] = await Promise.all([
    portal.people(),
    portal.collections(),
    id ? portal.send("GET", path) : { name: "", collections: [] },
    id ? portal.send("GET", `${path}/users`) : [],
  ]);
  const naming = nameAndIdFields(group.name, group.externalId, t("Not encrypted."));
  const members = picker(t("Members"), peopleToPick(people), memberIds);
  const collections = grantPicker(
    t("Collections"),
    collectionsToPick(portal.organization, allCollections, "manageGroups"),
    group.collections,
  );

  async function onSubmit() {
    await portal.send(id ? "PUT" : "POST", path, {
      ...naming.values(),
      users: members.ids(),
      collections: collections.grants(),
    });
    await portal.changed(t("Group saved"));
  }

  await openDialog(
    { title: id ? t("Edit group") : t("New group"), submit: t("Save"), wide: true, onSubmit },
    naming.element,
    tabs(t("Access"), [
      { title: t("Members"), content: members.element },
      { title: t("Collections"), content: collections.element },
    ]),
  );
}

/** @param {Portal} portal @param {Group[]} groups */
function askToDelete(portal, groups) {
  async function onSubmit() {
    await portal.send("POST", "/groups/delete", { ids: idsOf(groups) });
    await portal.changed(t("Groups deleted"));
  }
  const text = t(
    "Their members stay in the organization, but lose access to the collections that they had only through these groups.",
  );
  return confirmWithNames(
    { title: t("Delete these groups?"), text, submit: t("Delete"), danger: true, onSubmit },
    groups.map(({ name }) => name),
  );
}
