/** @import { Attachment, Item } from "./item.js" */
/** @import { Vault } from "./vault.js" */
import { fetchBytes } from "../api/http.js";
import { itemPath } from "./commands.js";
import { keyOf } from "./item.js";

/** @param {Item} item @param {string} id */
const attachmentPath = (item, id) => `${itemPath(item)}/attachment/${encodeURIComponent(id)}`;

/** @param {Vault} vault @param {Item} item @param {File} file */
export async function uploadAttachment(vault, item, file) {
  const { session } = vault;
  const { key, wrapped } = await keyOf(item).createChild();
  const encrypted = new Blob([await key.encryptFile(new Uint8Array(await file.arrayBuffer()))]);
  const fileName = await keyOf(item).encryptText(file.name);
  const { attachmentId, cipherResponse } = await session.send("POST", `${itemPath(item)}/attachment/v2`, {
    key: wrapped,
    fileName,
    fileSize: encrypted.size,
    lastKnownRevisionDate: item.cipher.revisionDate,
  });
  const form = new FormData();
  form.set("data", encrypted, fileName);
  try {
    await session.send("POST", attachmentPath(item, attachmentId), form);
  } catch (error) {
    // Frees the reserved space at once. Failing that, the server sweeps it.
    await deleteAttachment(vault, item, attachmentId).catch(() => {});
    throw error;
  }
  await vault.putItems([cipherResponse]);
}

/**
 * Asks for a new address, since the one that came with the item expires.
 * @param {Vault} vault
 * @param {Item} item
 * @param {Attachment} attachment
 */
export async function downloadAttachment(vault, item, attachment) {
  const key = await keyOf(item).unwrap(attachment.key);
  const { url } = await vault.session.send("GET", attachmentPath(item, attachment.id));
  return key.decryptFile(await fetchBytes(url));
}

/** @param {Vault} vault @param {Item} item @param {string} id */
export async function deleteAttachment(vault, item, id) {
  const { cipher } = await vault.session.send("DELETE", attachmentPath(item, id));
  await vault.putItems([cipher]);
}
