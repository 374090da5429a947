// Builds the one request that adds a whole file, and checks the server's limits while rows can still be named.

/** @import { SymmetricKey } from "../crypto/symmetric-key.js" */
/** @import { Destination, Group } from "./destinations.js" */
/** @import { Contents, Entry } from "./model.js" */
import { t } from "../i18n/i18n.js";
import { mapInBatches } from "../vault/batches.js";
import { encryptItem } from "../vault/plain.js";
import { errorAt, FileError } from "./model.js";

export const MAX_REQUEST_BYTES = 64 << 20;
const MAX_ITEMS = 50_000;
const MAX_FOLDERS = 10_000;
const MAX_COLLECTIONS = 2000;
const MAX_ITEM_BYTES = 1 << 20;
const MAX_GROUP_NAME_BYTES = 7000;

/** @typedef {{ entries: Entry[], groups: { id?: string, name: string }[] }} Plan Groups without an id are new. */

/**
 * Decides where each item goes. A folder or collection that exists under the same name is used again.
 * @param {Contents} contents
 * @param {Destination} destination
 * @param {Group} [collection] One for all items, in place of the file's own.
 * @returns {Plan}
 */
export function planImport(contents, destination, collection) {
  /** @param {string[]} names */
  function placed(names) {
    if (collection) return [collection.name];
    if (!destination.organizationId) return names.slice(0, 1);
    // An item in no collection would be seen by administrators alone.
    return names.length > 0 ? [...new Set(names)] : [t("Imported items")];
  }
  const entries = contents.entries.map((entry) => ({ ...entry, groups: placed(entry.groups) }));
  if (collection) return { entries, groups: [collection] };
  const existing = new Map(destination.groups.map(({ id, name }) => [name, id]));
  const names = new Set([...contents.groups, ...entries.flatMap((entry) => entry.groups)]);
  return { entries, groups: [...names].map((name) => ({ id: existing.get(name), name })) };
}

/**
 * @param {Plan} plan
 * @param {{ organizationId: string | null, userId: string, key: SymmetricKey }} owner
 * @param {{ signal?: AbortSignal, onProgress?: (done: number) => void }} [options]
 */
export async function importRequest({ entries, groups }, { organizationId, userId, key }, options) {
  checkCounts(entries, groups, organizationId ? MAX_COLLECTIONS : MAX_FOLDERS);
  /** @param {Entry} entry */
  async function encrypt({ where, item }) {
    const encrypted = { ...(await encryptItem(/** @type {any} */ (item), key)), organizationId, encryptedFor: userId };
    if (JSON.stringify(encrypted).length > MAX_ITEM_BYTES) {
      throw errorAt(
        where,
        t("The item is too large: the server accepts about 750 KB of text per item. Shorten its notes."),
      );
    }
    return encrypted;
  }
  const ciphers = await mapInBatches(entries, encrypt, options);
  const encryptedGroups = await mapInBatches(groups, async ({ id, name }) => ({
    id,
    name: await key.encryptText(name),
  }));
  const indexes = new Map(groups.map(({ name }, index) => [name, index]));
  const links = entries.flatMap((entry, key) => entry.groups.map((name) => ({ key, value: indexes.get(name) })));

  const request = organizationId
    ? {
        path: `api/ciphers/import-organization?organizationId=${encodeURIComponent(organizationId)}`,
        body: { ciphers, collections: encryptedGroups, collectionRelationships: links },
      }
    : { path: "api/ciphers/import", body: { ciphers, folders: encryptedGroups, folderRelationships: links } };
  if (JSON.stringify(request.body).length > MAX_REQUEST_BYTES) throw tooLarge();
  return request;
}

export function tooLarge() {
  return new FileError(
    t("The file is too large: the server accepts 64 MB of encrypted data per import. Split the file."),
  );
}

/** @param {Entry[]} entries @param {Plan["groups"]} groups @param {number} maxGroups */
function checkCounts(entries, groups, maxGroups) {
  if (entries.length > MAX_ITEMS || groups.length > maxGroups) {
    const limits = { items: MAX_ITEMS, groups: maxGroups };
    throw new FileError(
      t("An import may hold {items} items and {groups} folders or collections. Split the file.", limits),
    );
  }
  const long = groups.find(({ name }) => new TextEncoder().encode(name).length > MAX_GROUP_NAME_BYTES)?.name;
  if (long) {
    const where = entries.find((entry) => entry.groups.includes(long))?.where ?? `${long.slice(0, 40)}…`;
    throw errorAt(
      where,
      t("The name of the folder or collection is over {most} bytes.", { most: MAX_GROUP_NAME_BYTES }),
    );
  }
}

/**
 * The server counts items from 1, and knows nothing of rows.
 * @param {string} message
 * @param {Entry[]} entries
 */
export function withRowNamed(message, entries) {
  return message.replace(/^Item (\d+) of the import/, (whole, number) => entries[number - 1]?.where ?? whole);
}
