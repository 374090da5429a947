/** @import { MenuItems } from "../ui/menu.js" */
/** @import { Item } from "../vault/item.js" */
/** @import { View } from "./screen.js" */
import { phrase, plural, t } from "../i18n/i18n.js";
import { copyText } from "../ui/buttons.js";
import { confirmDialog } from "../ui/dialog.js";
import { toast } from "../ui/feedback.js";
import { deletePermanently, markItems } from "../vault/commands.js";
import { blankItem, cloneOf } from "../vault/edit.js";
import { reportEvent } from "../vault/events.js";
import { keyOf } from "../vault/item.js";
import { PASSWORD_EVENTS } from "../vault/item-types.js";
import {
  canCloneOrShare,
  canCreate,
  canDelete,
  canEdit,
  canRestore,
  canSeeSecrets,
  organizationsFor,
} from "../vault/rights.js";
import { parseTotp, totpCode } from "../vault/totp.js";
import { attachFiles } from "./attachments.js";
import { openEditor } from "./editor.js";
import { chooseFolder } from "./folders.js";
import { changeCollections, moveToOrganization } from "./sharing.js";

const COPIED = { username: phrase("username"), password: phrase("password"), totp: phrase("verification code") };

/** @param {View} view @param {Item} base An item to change, or one without an id to add. */
export async function edit(view, base) {
  const savedId = await openEditor(view, base);
  if (savedId && !view.signal.aborted) view.open(savedId, true);
}

/** @param {View} view @param {Item} item */
export async function editItem(view, item) {
  if (canEdit(item) && (await view.reprompt.pass([item]))) await edit(view, item);
}

/** The new item starts in the folder or collection that the list shows. @param {View} view @param {number} type */
export async function createNew(view, type) {
  const { vault, filter } = view;
  await vault.ready();
  if (view.signal.aborted || !canCreate(vault, type)) return;
  const item = blankItem(type, vault.session.userKey);
  const collection = vault.collections.find(({ id }) => id === filter.value);
  Object.assign(item.cipher, {
    favorite: filter.value === "favourites",
    folderId: vault.folders.find(({ id }) => id === filter.value)?.id,
    organizationId: collection?.organizationId ?? vault.organizations.find(({ id }) => id === filter.value)?.id,
    collectionIds: collection && [collection.id],
  });
  await edit(view, item);
}

/** @param {View} view @param {Item} item @param {keyof typeof COPIED} name */
export async function copyField(view, item, name) {
  const encrypted = item.cipher.login?.[name];
  if (!encrypted || (name === "password" && !canSeeSecrets(item)) || !(await view.reprompt.pass([item]))) return;
  const text = await keyOf(item).decryptText(encrypted);
  await copyText(t(COPIED[name]), name === "totp" ? await totpCode(parseTotp(text)) : text);
  if (name === "password") reportEvent(view.vault, item, PASSWORD_EVENTS.copied);
}

/**
 * Moves items to the trash, or deletes them permanently if they are in the trash.
 * @param {View} view
 * @param {Item[]} items
 */
export async function discard(view, items) {
  if (!items.every(canDelete)) return false;
  if (items.every(({ cipher }) => cipher.deletedDate)) return confirmDeletion(view, items);
  if (!(await view.reprompt.pass(items))) return false;
  await markItems(view.vault, items, "delete");
  toast(plural(items.length, "{count} item moved to the trash", "{count} items moved to the trash"));
  return true;
}

/** @param {View} view @param {Item[]} items */
export async function confirmDeletion({ vault, reprompt }, items) {
  if (!(await reprompt.pass(items))) return false;
  return confirmDialog({
    title: plural(items.length, "Delete {count} item permanently?", "Delete {count} items permanently?"),
    text: t("Attachments are deleted too. This cannot be undone."),
    submit: t("Delete permanently"),
    danger: true,
    onSubmit: () => deletePermanently(vault, items),
  });
}

/** @param {View} view @param {Item[]} items @param {"restore" | "archive" | "unarchive"} kind */
export async function mark({ vault }, items, kind) {
  await markItems(vault, items, kind);
  if (kind === "archive") toast(plural(items.length, "{count} item archived", "{count} items archived"));
  else toast(plural(items.length, "{count} item restored", "{count} items restored"));
  return true;
}

/**
 * What can be done to all of the items.
 * @param {View} view
 * @param {Item[]} items
 * @param {() => void} [onDone]
 * @returns {MenuItems}
 */
export function actionsFor(view, items, onDone) {
  const { vault, reprompt } = view;
  const [first] = items;
  if (!first) return [];
  const { deletedDate, archivedDate, organizationId, type } = first.cipher;
  const single = items.length === 1;
  const cloneable = items.every((item) => canCloneOrShare(item) && item.cipher.organizationId === organizationId);
  const shareable =
    cloneable &&
    !organizationId &&
    organizationsFor(vault, [...new Set(items.map(({ cipher }) => cipher.type))]).length > 0;

  /** @param {() => Promise<unknown>} action It answers whether it was done. */
  const run = (action) => async () => (await action()) && onDone?.();
  /** @param {() => Promise<unknown>} action */
  const guarded = (action) => run(async () => (await reprompt.pass(items)) && action());

  if (deletedDate) {
    return [
      items.every(canRestore) && {
        label: t("Restore"),
        icon: "undo",
        onSelect: run(() => mark(view, items, "restore")),
      },
      items.every(canDelete) && {
        label: t("Delete permanently"),
        icon: "trash",
        danger: true,
        onSelect: run(() => discard(view, items)),
      },
    ];
  }
  return [
    single &&
      canEdit(first) && {
        label: t("Attach files"),
        icon: "attachment",
        onSelect: guarded(() => attachFiles(vault, first)),
      },
    single &&
      cloneable &&
      canCreate(vault, type) && {
        label: t("Clone"),
        icon: "copy",
        onSelect: guarded(() => edit(view, cloneOf(first))),
      },
    { label: t("Move to folder"), icon: "folder", onSelect: run(() => chooseFolder(vault, items)) },
    shareable && {
      label: t("Move to organization"),
      icon: "building",
      onSelect: guarded(() => moveToOrganization(vault, items)),
    },
    cloneable &&
      Boolean(organizationId) && {
        label: single ? t("Change collections") : t("Add to collections"),
        icon: "collection",
        onSelect: guarded(() => changeCollections(vault, items)),
      },
    archivedDate
      ? { label: t("Unarchive"), icon: "undo", onSelect: run(() => mark(view, items, "unarchive")) }
      : { label: t("Archive"), icon: "archive", onSelect: run(() => mark(view, items, "archive")) },
    items.every(canDelete) && {
      label: t("Move to trash"),
      icon: "trash",
      danger: true,
      onSelect: run(() => discard(view, items)),
    },
  ];
}
