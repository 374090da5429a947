/** @import { Item } from "../vault/item.js" */
/** @import { Collection, Portal } from "./portal.js" */
import { t } from "../i18n/i18n.js";
import { linkButton } from "../ui/buttons.js";
import { badge, placeholder } from "../ui/feedback.js";
import { formatDate } from "../ui/format.js";
import { typeOf } from "../vault/item-types.js";
import { itemActions } from "./item-actions.js";
import { listing } from "./listing.js";
import { badges, namesIn } from "./widgets.js";

/** @param {Item} item */
const collectionIdsOf = ({ cipher }) => cipher.collectionIds ?? [];

/** @param {Item} item */
const inUse = ({ cipher }) => !cipher.deletedDate;

/** Every item of the organization, also those that are in nobody's vault. @param {Portal} portal */
export async function itemsSection(portal) {
  const [items, collections] = await Promise.all([portal.items(), portal.collections()]);
  const collectionNames = namesIn(collections);
  const actionsFor = itemActions(portal, collections);
  /** @param {Collection} collection */
  const filterFor = ({ id, name }) => ({
    label: name,
    keeps: (/** @type {Item} */ item) => inUse(item) && collectionIdsOf(item).includes(id),
  });
  const table = listing(portal.view, {
    label: t("Items"),
    rows: items,
    nameOf: ({ name }) => name,
    noteOf: ({ cipher }) => t(typeOf(cipher).label),
    columns: [
      {
        title: t("Collections"),
        cell: (item) => badges(collectionNames(collectionIdsOf(item))) ?? badge(t("In no collection"), "warning"),
      },
      { title: t("Last change"), cell: ({ cipher }) => formatDate(cipher.revisionDate) },
    ],
    filters: [
      { label: t("All items"), keeps: inUse },
      { label: t("In no collection"), keeps: (item) => inUse(item) && collectionIdsOf(item).length === 0 },
      { label: t("Trash"), keeps: (item) => !inUse(item) },
      ...collections.map(filterFor),
    ],
    actionsFor,
    empty: placeholder(
      "vault",
      t("Nothing is shared yet"),
      t("Create an item for this organization in your vault, or move one to it."),
      linkButton(t("Open the vault"), "#/vault", { kind: "primary" }),
    ),
  });
  return [table];
}
