// What the vault screen asks of the server. Each command leaves the vault up to date.

/** @import { Folder, Organization } from "./containers.js" */
/** @import { Changes } from "./edit.js" */
/** @import { Item } from "./item.js" */
/** @import { Vault } from "./vault.js" */
import { ApiError } from "../api/http.js";
import { mapInBatches } from "./batches.js";
import { withNested } from "./containers.js";
import { applyChanges, reencryptWithNewKey, shareRequest } from "./edit.js";
import { keyOf } from "./item.js";

/** @typedef {{ organizationId: string | null, collectionIds: string[] }} Owner */

/** @param {Item} item */
export const itemPath = ({ cipher }) => `api/ciphers/${encodeURIComponent(cipher.id)}`;

/** @param {Folder} folder */
const folderPath = ({ id }) => `api/folders/${encodeURIComponent(id)}`;

/** @param {Item[]} items */
export const itemIds = (items) => items.map(({ cipher }) => cipher.id);

/** Whether another device has changed or deleted the item first. @param {unknown} error */
export function isEditConflict(error) {
  return error instanceof ApiError && (error.status === 404 || error.serverMessage.includes("out of date"));
}

/** @param {Vault} vault @param {Item} base A blank item or a clone. @param {Changes} changes @param {Owner} owner */
export async function createItem(vault, base, changes, { organizationId, collectionIds }) {
  const { content } = await reencryptWithNewKey(
    await applyChanges(base, changes),
    keyOf(base),
    vault.keyFor(organizationId),
  );
  const cipher = { ...content, organizationId, encryptedFor: vault.session.userId };
  return organizationId
    ? save(vault, "POST", "api/ciphers/create", { cipher, collectionIds })
    : save(vault, "POST", "api/ciphers", cipher);
}

/** @param {Vault} vault @param {Item} item @param {Changes} changes */
export async function updateItem(vault, item, changes) {
  const proof = { lastKnownRevisionDate: item.cipher.revisionDate, encryptedFor: vault.session.userId };
  return save(vault, "PUT", itemPath(item), { ...(await applyChanges(item, changes)), ...proof });
}

/** @param {Vault} vault @param {Item} item */
export function toggleFavourite(vault, item) {
  const { folderId, favorite } = item.cipher;
  return save(vault, "PUT", `${itemPath(item)}/partial`, { folderId, favorite: !favorite });
}

/** @param {Vault} vault @param {Item[]} items @param {"delete" | "restore" | "archive" | "unarchive"} mark */
export function markItems(vault, items, mark) {
  return thenSync(vault, "PUT", `api/ciphers/${mark}`, { ids: itemIds(items) });
}

/** @param {Vault} vault @param {Item[]} items */
export function deletePermanently(vault, items) {
  return thenSync(vault, "DELETE", "api/ciphers", { ids: itemIds(items) });
}

/** @param {Vault} vault @param {Item[]} items @param {string | null} folderId */
export function moveToFolder(vault, items, folderId) {
  return thenSync(vault, "PUT", "api/ciphers/move", { ids: itemIds(items), folderId });
}

/** @param {Vault} vault @param {Item[]} items @param {Organization} organization @param {string[]} collectionIds */
export async function shareItems(vault, items, organization, collectionIds) {
  const { userKey, userId } = vault.session;
  const ciphers = await mapInBatches(items, async (item) => ({
    ...(await shareRequest(vault.find(item.cipher.id) ?? item, userKey, organization)),
    encryptedFor: userId,
  }));
  return thenSync(vault, "PUT", "api/ciphers/share", { ciphers, collectionIds });
}

/** @param {Vault} vault @param {Item} item @param {string[]} collectionIds */
export function setCollections(vault, item, collectionIds) {
  return thenSync(vault, "PUT", `${itemPath(item)}/collections_v2`, { collectionIds });
}

/** @param {Vault} vault @param {Item[]} items @param {Owner} owner */
export function addToCollections(vault, items, owner) {
  const request = { ...owner, cipherIds: itemIds(items), removeCollections: false };
  return thenSync(vault, "POST", "api/ciphers/bulk-collections", request);
}

/** @param {Vault} vault @param {string} name @returns {Promise<{ id: string }>} */
export async function createFolder(vault, name) {
  return thenSync(vault, "POST", "api/folders", { name: await vault.session.userKey.encryptText(name) });
}

/** Folders nested in it follow. @param {Vault} vault @param {Folder} folder @param {string} newName */
export async function renameFolder(vault, folder, newName) {
  const { session } = vault;
  for (const nested of withNested(folder, vault.folders)) {
    const name = await session.userKey.encryptText(newName + nested.name.slice(folder.name.length));
    await session.send("PUT", folderPath(nested), { name });
  }
  await vault.sync();
}

/** @param {Vault} vault @param {Folder} folder */
export function deleteFolder(vault, folder) {
  return thenSync(vault, "DELETE", folderPath(folder));
}

/**
 * @param {Vault} vault
 * @param {string} method
 * @param {string} path
 * @param {object} request
 * @returns {Promise<string>}
 */
async function save(vault, method, path, request) {
  const cipher = await vault.session.send(method, path, request);
  await vault.putItems([cipher]);
  return cipher.id;
}

/** @param {Vault} vault @param {string} method @param {string} path @param {object} [request] */
async function thenSync(vault, method, path, request) {
  const answer = await vault.session.send(method, path, request);
  await vault.sync();
  return answer;
}
