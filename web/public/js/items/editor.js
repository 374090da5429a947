/** @import { Item } from "../vault/item.js" */
/** @import { View } from "./screen.js" */
import { t } from "../i18n/i18n.js";
import { openDialog } from "../ui/dialog.js";
import { fill, h } from "../ui/dom.js";
import { notice, toast } from "../ui/feedback.js";
import { createItem, isEditConflict, updateItem } from "../vault/commands.js";
import { COMMON_TYPES } from "../vault/item-types.js";
import { canOwn, canSeeSecrets, organizationsFor } from "../vault/rights.js";
import { itemForm } from "./editor-form.js";
import { ownerPicker } from "./sharing.js";

/**
 * Edits an item while other devices may be saving it too.
 * @param {View} view
 * @param {Item} first One without an id is added to the vault.
 * @returns {Promise<string>} The id of the item, if it was saved.
 */
export async function openEditor({ vault }, first) {
  const { type, id } = first.cipher;
  const isClone = !id && first.name !== "";
  const form = itemForm(vault, first);
  const owner = ownerPicker(vault, organizationsFor(vault, [type]), canOwn(vault, type), first.cipher);
  const ownership = h("div", { hidden: Boolean(id) || owner.element.hidden }, owner.element);
  const message = h("div", { class: "optional", "aria-live": "polite" });
  const closed = new AbortController();
  let base = first;
  let savedId = "";
  let saving = false;
  let caughtUp = Promise.resolve();

  async function takeLatest() {
    if (!base.cipher.id) return;
    const latest = vault.find(id);
    if (latest === base) return;
    const displaced = latest?.cipher.type === type ? await form.rebase(latest).catch(() => null) : null;
    if (!latest || displaced === null) {
      base = { ...base, cipher: { ...base.cipher, id: "" } };
      ownership.hidden = owner.element.hidden;
      fill(
        message,
        notice("warning", t("This item was deleted or replaced on another device. Saving adds it as a new item.")),
      );
      return;
    }
    if (displaced || latest.cipher.revisionDate !== base.cipher.revisionDate) {
      const merged = t(
        "This item was changed on another device. Your changes are still here, and the other fields show the newer version.",
      );
      const kept = t("Where you both changed a field, the other value is now a custom field.");
      fill(message, notice("warning", merged, displaced && ` ${kept}`));
    }
    base = latest;
  }

  function catchUp() {
    caughtUp = caughtUp.then(takeLatest);
    return caughtUp;
  }

  async function save() {
    const changes = await form.checkedChanges();
    if (base.cipher.id) return updateItem(vault, base, changes);
    if (!canSeeSecrets(base)) throw new Error(t("The organization hides this item's passwords from you."));
    const folderId =
      changes.folderId === undefined
        ? vault.folders.find((folder) => folder.id === base.cipher.folderId)?.id
        : changes.folderId;
    return createItem(vault, base, { ...changes, folderId: folderId ?? null }, owner.read());
  }

  async function onSubmit() {
    await catchUp();
    if (base.cipher.id && !form.isChanged()) return;
    const { cipher } = base;
    saving = true;
    try {
      savedId = await save();
      toast(t("Item saved"));
    } catch (error) {
      if (!cipher.id || !isEditConflict(error)) throw error;
      await vault.sync();
      await catchUp();
      if (base.cipher.id && base.cipher.revisionDate === cipher.revisionDate) throw error;
      throw new Error(t("Another device saved first. Check the form and save again."), { cause: error });
    } finally {
      saving = false;
    }
  }

  await form.rebase(first);
  if (isClone) form.name.value = t("{name} (copy)", { name: first.name });
  vault.onChange(() => saving || catchUp(), closed.signal);
  const newItemTitle = COMMON_TYPES.find((common) => common.type === type)?.create ?? "Clone";
  const title = id ? t("Edit item") : t(newItemTitle);
  await openDialog(
    { title, wide: true, submit: t("Save"), busy: t("Saving…"), onSubmit, hasUnsavedWork: form.isChanged },
    isClone && notice("info", t("Passkeys, attachments and the password history are not copied.")),
    ...form.elements,
    ownership,
    message,
  );
  closed.abort();
  return savedId;
}
