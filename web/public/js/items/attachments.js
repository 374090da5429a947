/** @import { Attachment, Item } from "../vault/item.js" */
/** @import { Vault } from "../vault/vault.js" */

import { t } from "../i18n/i18n.js";
import { iconButton } from "../ui/buttons.js";
import { confirmDialog, openDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { errorText, progress, toast, toastError } from "../ui/feedback.js";
import { downloadFile, filePicker } from "../ui/files.js";
import { formatBytes } from "../ui/format.js";
import { deleteAttachment, downloadAttachment, uploadAttachment } from "../vault/attachments.js";
import { withoutIdleLock } from "../vault/idle-lock.js";
import { keyOf } from "../vault/item.js";
import { canEdit } from "../vault/rights.js";
import { valueGroup, valueRow } from "./values.js";

/** @param {Vault} vault @param {Item} item */
export async function attachmentList(vault, item) {
  const rows = (item.cipher.attachments ?? []).map((attachment) => attachmentRow(vault, item, attachment));
  return valueGroup(await Promise.all(rows), t("Attachments"));
}

/** @param {Vault} vault @param {Item} item @param {Attachment} attachment */
async function attachmentRow(vault, item, attachment) {
  const name = await keyOf(item)
    .decryptText(attachment.fileName)
    .catch(() => t("Unreadable name"));

  async function download() {
    toast(t("Downloading {name}…", { name }), "download");
    const content = await withoutIdleLock(downloadAttachment(vault, item, attachment));
    if (!vault.signal.aborted) downloadFile(name, content);
  }
  const remove = () =>
    confirmDialog({
      title: t("Delete “{name}”?", { name }),
      text: t("An attachment does not go to the trash, so this cannot be undone."),
      submit: t("Delete"),
      danger: true,
      onSubmit: () => deleteAttachment(vault, item, attachment.id),
    });
  return valueRow(
    formatBytes(Number(attachment.size ?? 0)),
    name,
    iconButton("download", t("Download {name}", { name }), () => download().catch(toastError)),
    canEdit(item) && iconButton("trash", t("Delete {name}", { name }), remove),
  );
}

/** @param {Vault} vault @param {Item} item */
export function attachFiles(vault, item) {
  const picker = filePicker(t("Files"), {
    multiple: true,
    help: t("Files are encrypted before they leave this browser."),
  });
  picker.control.required = true;
  const bar = progress("");
  const status = h("div", { hidden: true }, bar.element);
  /** After a failure, a second attempt goes on from that file. @type {Set<File>} */
  const uploaded = new Set();

  /** @param {AbortSignal} closed */
  async function upload(closed) {
    const files = [...(picker.control.files ?? [])];
    for (const [at, file] of files.entries()) {
      if (closed.aborted) return;
      if (uploaded.has(file)) continue;
      bar.set(at, files.length, file.name);
      await uploadAttachment(vault, vault.find(item.cipher.id) ?? item, file).catch((cause) => {
        throw new Error(`${file.name}: ${errorText(cause)}`, { cause });
      });
      uploaded.add(file);
    }
  }

  /** @param {AbortSignal} closed */
  function onSubmit(closed) {
    status.hidden = false;
    return withoutIdleLock(upload(closed)).finally(() => {
      status.hidden = true;
    });
  }
  return openDialog(
    { title: t("Attach files"), submit: t("Upload"), busy: t("Uploading…"), onSubmit },
    picker.element,
    status,
  );
}
