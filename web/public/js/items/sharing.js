/** @import { Owner } from "../vault/commands.js" */
/** @import { Organization } from "../vault/containers.js" */
/** @import { Item } from "../vault/item.js" */
/** @import { Vault } from "../vault/vault.js" */
import { t } from "../i18n/i18n.js";
import { openDialog } from "../ui/dialog.js";
import { fill, h } from "../ui/dom.js";
import { notice, toast } from "../ui/feedback.js";
import { checkbox, field, select } from "../ui/form.js";
import { addToCollections, setCollections, shareItems } from "../vault/commands.js";
import { organizationsFor, writableCollections } from "../vault/rights.js";

/**
 * Chooses who owns an item and, for an organization, in which collections it is.
 * @param {Vault} vault
 * @param {Organization[]} organizations
 * @param {boolean} personal Whether the user may own it.
 * @param {Partial<Owner>} [first]
 */
export function ownerPicker(vault, organizations, personal, first = {}) {
  const owners = [...(personal ? [["", t("Only me")]] : []), ...organizations.map(({ id, name }) => [id, name])];
  const owner = select(owners, first.organizationId);
  const below = h("div", { class: "optional" });
  /** @type {ReturnType<typeof collectionPicker> | undefined} */
  let collections;
  function showCollections() {
    collections = owner.value ? collectionPicker(vault, owner.value, first.collectionIds ?? []) : undefined;
    fill(below, collections?.element);
  }
  owner.addEventListener("change", showCollections);
  showCollections();
  return {
    element: h("div", { class: "stack", hidden: organizations.length === 0 }, field(t("Owner"), owner), below),
    /** @returns {Owner} */
    read: () => ({ organizationId: owner.value || null, collectionIds: collections?.read() ?? [] }),
  };
}

/** @param {Vault} vault @param {Item[]} items Personal ones. */
export function moveToOrganization(vault, items) {
  const organizations = organizationsFor(vault, [...new Set(items.map(({ cipher }) => cipher.type))]);
  const picker = ownerPicker(vault, organizations, false);
  async function onSubmit() {
    const { organizationId, collectionIds } = picker.read();
    const [organization] = organizations.filter(({ id }) => id === organizationId);
    await shareItems(vault, items, organization, collectionIds);
    toast(t("Moved to {name}", { name: organization.name }));
  }
  return openDialog(
    { title: t("Move to organization"), submit: t("Move"), busy: t("Saving…"), onSubmit },
    notice("info", t("The organization becomes the owner of the items and their attachments. This cannot be undone.")),
    picker.element,
  );
}

/**
 * Sets the collections of one item, or adds several to some.
 * @param {Vault} vault
 * @param {Item[]} items Of one organization.
 */
export function changeCollections(vault, items) {
  const single = items.length === 1;
  const organizationId = items[0].cipher.organizationId ?? "";
  const picker = collectionPicker(vault, organizationId, (single && items[0].cipher.collectionIds) || []);
  async function onSubmit() {
    const collectionIds = picker.read();
    if (single) await setCollections(vault, items[0], collectionIds);
    else await addToCollections(vault, items, { organizationId, collectionIds });
    toast(t("Collections saved"));
  }
  const title = single ? t("Change collections") : t("Add to collections");
  return openDialog({ title, submit: t("Save"), busy: t("Saving…"), onSubmit }, picker.element);
}

/** @param {Vault} vault @param {string} organizationId @param {string[]} chosen */
function collectionPicker(vault, organizationId, chosen) {
  const writable = writableCollections(vault, organizationId);
  const boxes = writable.map(({ id, name }) => ({
    id,
    ...checkbox(name, chosen.includes(id) || writable.length === 1),
  }));
  const legend = h("legend", {}, t("Collections"));
  return {
    element: h("fieldset", { class: "field collection-choices" }, legend, ...boxes.map(({ element }) => element)),
    read() {
      const ids = boxes.filter(({ control }) => control.checked).map(({ id }) => id);
      if (ids.length === 0) throw new Error(t("Choose at least one collection."));
      return ids;
    },
  };
}
