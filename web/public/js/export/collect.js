// Fetches and decrypts what an export holds.

/** @import { Session } from "../session/session.js" */
/** @import { PlainItem } from "../import/model.js" */
/** @import { Cipher, Content } from "../vault/item.js" */
/** @import { Vault } from "../vault/vault.js" */
import { t } from "../i18n/i18n.js";
import { mayImportAndExport } from "../import/destinations.js";
import { mapInBatches } from "../vault/batches.js";
import { decryptItemName } from "../vault/item.js";
import { countUntrusted, readItem } from "../vault/plain.js";
import { isRestricted } from "../vault/policies.js";

/**
 * @typedef {object} Collected
 * @property {string | null} organizationId
 * @property {{ id: string, name: string }[]} groups Its folders or collections.
 * @property {PlainItem[]} items
 * @property {string[]} unreadable The names of items that are left out because they cannot be decrypted.
 * @property {string[]} untrusted The names of items that lose a website, because its checksum is wrong.
 * @property {number} restricted How many are left out because a policy bars their type.
 * @property {number} attachments
 * @property {boolean} managedOnly Of an organization, it holds only the collections that the user manages.
 */

/**
 * @param {Session} session
 * @param {Vault} vault
 * @param {string | null} organizationId Null for the personal vault.
 * @param {{ signal?: AbortSignal, onProgress?: (done: number, total: number) => void }} [options]
 * @returns {Promise<Collected>}
 */
export async function collect(session, vault, organizationId, { signal, onProgress } = {}) {
  const { groups, ciphers } = organizationId ? await shared(session, vault, organizationId) : personal(vault);
  const kept = ciphers.filter((cipher) => !cipher.deletedDate);
  const allowed = kept.filter((cipher) => !isRestricted(vault, cipher.type, organizationId));
  const key = vault.keyFor(organizationId);
  /** @type {string[]} */
  const unreadable = [];
  /** @type {string[]} */
  const untrusted = [];

  /** @param {Cipher} cipher */
  async function decrypt(cipher) {
    const item = await decryptItemName(cipher, key);
    const plain = await readItem(item).catch(() => undefined);
    if (!plain) unreadable.push(item.name);
    if (plain && countUntrusted(item, plain) > 0) untrusted.push(item.name);
    return plain && exported(cipher, plain);
  }
  const items = await mapInBatches(allowed, decrypt, {
    signal,
    onProgress: (done) => onProgress?.(done, allowed.length),
  });
  return {
    organizationId,
    groups,
    items: items.flatMap((item) => item ?? []),
    unreadable,
    untrusted,
    managedOnly: vault.organizations.some((each) => each.id === organizationId && !mayImportAndExport(each)),
    restricted: kept.length - allowed.length,
    attachments: allowed.reduce((sum, cipher) => sum + (cipher.attachments?.length ?? 0), 0),
  };
}

/** @param {Vault} vault */
function personal({ folders, items }) {
  return {
    groups: folders.map(({ id, name }) => ({ id, name })),
    ciphers: items.map(({ cipher }) => cipher).filter((cipher) => !cipher.organizationId),
  };
}

/**
 * Sync lacks the collections that the user is not in.
 * @param {Session} session
 * @param {Vault} vault
 * @param {string} id
 */
async function shared(session, vault, id) {
  /** @type {{ ciphers: Cipher[], collections: { id: string, name: string, externalId: string | null }[] }} */
  const { ciphers, collections } = await session.send("GET", `api/organizations/${encodeURIComponent(id)}/export`);
  const key = vault.keyFor(id);
  const groups = await mapInBatches(collections, async (collection) => ({
    id: collection.id,
    organizationId: id,
    name: await key.decryptText(collection.name).catch(() => t("No name")),
    externalId: collection.externalId,
  }));
  return { groups, ciphers };
}

/** @param {Cipher} cipher @param {Content} plain */
function exported({ id, organizationId, collectionIds, creationDate, revisionDate }, plain) {
  const place = organizationId ? { organizationId, collectionIds, folderId: null } : { collectionIds: null };
  return /** @type {PlainItem} */ ({ id, ...plain, ...place, creationDate, revisionDate });
}
