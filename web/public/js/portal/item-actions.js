/** @import { MenuItems } from "../ui/menu.js" */
/** @import { Item } from "../vault/item.js" */
/** @import { Collection, Portal } from "./portal.js" */

import { t } from "../i18n/i18n.js";
import { Reprompt } from "../items/reprompt.js";
import { itemFields } from "../items/values.js";
import { openDialog, showDialog } from "../ui/dialog.js";
import { itemIds } from "../vault/commands.js";
import { ITEM_VIEWED, reportEvent } from "../vault/events.js";
import { readItem } from "../vault/plain.js";
import { vaultOf } from "../vault/vault.js";
import { showHistory } from "./events.js";
import { picker } from "./picker.js";
import { can, managesAllCollections, mayChangeItemsIn } from "./rights.js";
import { badges, confirmWithNames } from "./widgets.js";

/** @param {Item[]} items */
const namesOf = (items) => items.map(({ name }) => name);

/** @param {Portal} portal @param {Collection[]} collections @returns {(chosen: Item[]) => MenuItems} */
export function itemActions(portal, collections) {
  const { session, organization: membership } = portal;
  const candidates = collections.map((collection) => ({
    ...collection,
    locked: !mayChangeItemsIn(membership, collection),
  }));
  const writable = new Set(candidates.filter(({ locked }) => !locked).map(({ id }) => id));

  /** @param {Item} item */
  function mayChange({ cipher: { collectionIds = [] } }) {
    if (collectionIds.length === 0) return can(membership, "editAnyCollection");
    return managesAllCollections(membership) || collectionIds.some((id) => writable.has(id));
  }

  /**
   * @param {string} title
   * @param {Item[]} items
   * @param {string[]} selected
   * @param {(collectionIds: string[]) => Promise<unknown>} send
   */
  function pickCollections(title, items, selected, send) {
    const chosen = picker(t("Collections"), candidates, selected);
    async function onSubmit() {
      await send(chosen.ids());
      await portal.changed(t("Collections changed"));
    }
    return openDialog({ title, submit: t("Save"), onSubmit }, badges(namesOf(items)), chosen.element);
  }

  /** @param {Item} item */
  const place = (item) =>
    pickCollections(t("Change collections"), [item], item.cipher.collectionIds ?? [], (collectionIds) =>
      session.send("PUT", `api/ciphers/${item.cipher.id}/collections-admin`, { collectionIds }),
    );

  /** @param {string} title @param {Item[]} items @param {boolean} removeCollections */
  const placeMany = (title, items, removeCollections) =>
    pickCollections(title, items, [], async (collectionIds) => {
      if (collectionIds.length === 0) throw new Error(t("Choose at least one collection."));
      await session.send("POST", "api/ciphers/bulk-collections", {
        organizationId: membership.id,
        cipherIds: itemIds(items),
        collectionIds,
        removeCollections,
      });
    });

  /** @param {string} method @param {string} route @param {Item[]} items @param {string} done */
  async function change(method, route, items, done) {
    await session.send(method, `api/ciphers/${route}`, { ids: itemIds(items), organizationId: membership.id });
    await portal.changed(done);
  }

  /** @param {Item[]} items */
  function askToDelete(items) {
    const text = t("They are deleted for every member, with their attachments. This cannot be undone.");
    const onSubmit = () => change("POST", "delete-admin", items, t("Items deleted"));
    return confirmWithNames(
      { title: t("Delete these items permanently?"), text, submit: t("Delete"), danger: true, onSubmit },
      namesOf(items),
    );
  }

  return (chosen) => {
    const one = chosen.length === 1 && chosen[0];
    const changeable = chosen.filter(mayChange);
    const live = changeable.filter(({ cipher }) => !cipher.deletedDate);
    const trashed = changeable.filter(({ cipher }) => cipher.deletedDate);
    const many = !one && live.length > 0;
    const [add, remove] = [t("Add to collections"), t("Take out of collections")];
    return [
      one && one.key !== null && { label: t("Show the item"), icon: "eye", onSelect: () => showItem(portal, one) },
      one && live.length > 0 && { label: t("Change collections"), icon: "collection", onSelect: () => place(one) },
      many && { label: add, icon: "collection", onSelect: () => placeMany(add, live, false) },
      many && { label: remove, icon: "close", onSelect: () => placeMany(remove, live, true) },
      one &&
        can(membership, "accessEventLogs") && {
          label: t("Events"),
          icon: "clock",
          onSelect: () => showHistory(portal, one.name, `api/ciphers/${one.cipher.id}/events`),
        },
      live.length > 0 && {
        label: t("Move to trash"),
        icon: "trash",
        danger: true,
        onSelect: () => change("PUT", "delete-admin", live, t("Moved to the trash")),
      },
      trashed.length > 0 && {
        label: t("Restore"),
        icon: "undo",
        onSelect: () => change("PUT", "restore-admin", trashed, t("Items restored")),
      },
      trashed.length > 0 && { label: t("Delete"), icon: "trash", danger: true, onSelect: () => askToDelete(trashed) },
    ];
  };
}

/** @param {Portal} portal @param {Item} item */
async function showItem({ session }, item) {
  if (!(await new Reprompt(session).pass([item]))) return;
  const vault = await vaultOf(session).ready();
  /** @param {number | undefined} type */
  const report = (type) => reportEvent(vault, item, type);
  const fields = itemFields(item, await readItem(item), report);
  report(ITEM_VIEWED);
  await showDialog({ title: item.name, wide: true }, ...fields);
}
