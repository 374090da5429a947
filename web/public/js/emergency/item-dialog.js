/** @import { PrivateContext } from "../routing/types.js" */
/** @import { Attachment, Item } from "../vault/item.js" */

import { fetchBytes } from "../api/http.js";
import { t } from "../i18n/i18n.js";
import { itemFields, valueGroup, valueRow } from "../items/values.js";
import { iconButton } from "../ui/buttons.js";
import { showDialog } from "../ui/dialog.js";
import { notice, toastError } from "../ui/feedback.js";
import { downloadFile } from "../ui/files.js";
import { formatBytes } from "../ui/format.js";
import { withoutIdleLock } from "../vault/idle-lock.js";
import { keyOf } from "../vault/item.js";
import { readItem } from "../vault/plain.js";
import { relationshipPath } from "./relationships.js";

/** Shows an item of the grantor's vault that the address names. @param {PrivateContext} context @param {Item} item */
export async function showItem(context, item) {
  let damaged = 0;
  const plain = await readItem(item, () => damaged++);
  const files = await Promise.all((item.cipher.attachments ?? []).map((file) => attachmentRow(context, item, file)));
  if (context.signal.aborted) return;
  await showDialog(
    { title: item.name },
    damaged > 0 &&
      notice("error", t("Part of this item cannot be decrypted and is not shown. It has been left as it is.")),
    ...itemFields(item, plain),
    valueGroup(files, t("Attachments")),
  );
}

/** @param {PrivateContext} context @param {Item} item @param {Attachment} attachment */
async function attachmentRow({ session, pathParams, signal }, item, { id, key, fileName, size }) {
  const itemKey = keyOf(item);
  const name = await itemKey.decryptText(fileName).catch(() => t("Unreadable name"));
  async function download() {
    const { url } = await session.send(
      "GET",
      relationshipPath({ id: pathParams.id }, item.cipher.id, "attachment", id),
    );
    const content = await (await itemKey.unwrap(key)).decryptFile(await fetchBytes(url));
    if (!signal.aborted) downloadFile(name, content);
  }
  const save = iconButton("download", t("Download {name}", { name }), () =>
    withoutIdleLock(download()).catch(toastError),
  );
  return valueRow(formatBytes(Number(size ?? 0)), name, save);
}
