// Each item has a key of its own, so a name costs six WebCrypto calls, and a large vault seconds.
// Encrypted together under the user key, the names outlast a lock, and the next unlock reads them all with two calls.

/** @import { SymmetricKey } from "../crypto/symmetric-key.js" */
/** @import { Cipher, Item } from "./item.js" */
import { fromUtf8, toUtf8 } from "../crypto/encoding.js";

/**
 * The ciphertext that a name was read from.
 * @typedef {Pick<Cipher, "id" | "name" | "key" | "organizationId">} Source
 */

/** Holds ciphertext only, and only in memory. */
export class NameCache {
  /** @type {Source[]} */
  #sources = [];
  /** @type {ReturnType<SymmetricKey["encryptFile"]> | undefined} */
  #encrypted;

  /** @param {Item[]} items @param {SymmetricKey} userKey */
  store(items, userKey) {
    const readable = items.filter(({ key }) => key);
    this.#sources = readable.map(({ cipher: { id, name, key, organizationId } }) => ({
      id,
      name,
      key,
      organizationId,
    }));
    this.#encrypted = userKey.encryptFile(toUtf8(JSON.stringify(readable.map(({ name }) => name))));
  }

  /**
   * @param {SymmetricKey} userKey
   * @returns {Promise<(cipher: Cipher, ownerKey?: SymmetricKey | null) => Item | undefined>}
   *   Opens an item at no cost, if its name and key are the very ciphertext that was verified before.
   */
  async lookUp(userKey) {
    const sources = this.#sources;
    /** @type {string[]} */
    const names = this.#encrypted ? JSON.parse(fromUtf8(await userKey.decryptFile(await this.#encrypted))) : [];
    const places = new Map(sources.map(({ id }, at) => [id, at]));
    return (cipher, ownerKey) => {
      const at = places.get(cipher.id);
      if (!ownerKey || at === undefined || !hasSameName(sources[at], cipher)) return undefined;
      return { cipher, name: names[at], key: cipher.key ? ownerKey.unwrapOnUse(cipher.key) : ownerKey };
    };
  }
}

/** @param {Source} a @param {Source} b */
export function hasSameName(a, b) {
  return a.name === b.name && a.key === b.key && a.organizationId === b.organizationId;
}
