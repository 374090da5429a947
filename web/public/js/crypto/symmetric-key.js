/** @import { Bytes } from "./encoding.js" */
import { t } from "../i18n/i18n.js";
import { concat, fromBinary, fromUtf8, randomBytes, toBase64, toUtf8 } from "./encoding.js";

export const KEY_LENGTH = 64;
const HMAC = { name: "HMAC", hash: "SHA-256" };
const FILE_FORMAT = 2;
const AUTHENTICATED = /^2\.([^|]+)\|([^|]+)\|([^|]+)$/;

/** @typedef {[cipher: CryptoKey, mac: CryptoKey]} Subkeys */

/** Ciphertext that is malformed, was altered, or belongs to another key. */
export class DecryptionError extends Error {}

/**
 * An AES-256-CBC key with its HMAC-SHA256 key, reading and writing `2.<iv>|<data>|<mac>`.
 * Both halves are non-extractable, so scripts can use the key but not read it.
 */
export class SymmetricKey {
  #subkeys;

  /** @param {() => Subkeys | Promise<Subkeys>} subkeys */
  constructor(subkeys) {
    this.#subkeys = subkeys;
  }

  /** @param {Bytes} bytes The encryption key followed by the MAC key. */
  static async import(bytes) {
    const subkeys = await importSubkeys(bytes);
    return new SymmetricKey(() => subkeys);
  }

  /** @param {Bytes} plain */
  async encrypt(plain) {
    const { iv, data, mac } = await this.#encryptAndSign(plain);
    return `2.${toBase64(iv)}|${toBase64(data)}|${toBase64(mac)}`;
  }

  /** Ciphertext without a MAC is refused. @param {string} encrypted */
  async decrypt(encrypted) {
    return this.#verifyAndDecrypt(parse(encrypted));
  }

  /** Files are bytes and not text, and have their MAC before the data. @param {Bytes} plain */
  async encryptFile(plain) {
    const { iv, data, mac } = await this.#encryptAndSign(plain);
    return concat(Uint8Array.of(FILE_FORMAT), iv, mac, data);
  }

  /** @param {Bytes} file */
  async decryptFile(file) {
    if (file[0] !== FILE_FORMAT) {
      throw new DecryptionError(t("The data is not in an encrypted format that the web vault reads."));
    }
    return this.#verifyAndDecrypt({
      signed: concat(file.subarray(1, 17), file.subarray(49)),
      mac: file.subarray(17, 49),
    });
  }

  /** @param {Bytes} plain */
  async #encryptAndSign(plain) {
    const [cipherKey, macKey] = await this.#subkeys();
    const iv = randomBytes(16);
    const data = new Uint8Array(await crypto.subtle.encrypt({ name: "AES-CBC", iv }, cipherKey, plain));
    return { iv, data, mac: new Uint8Array(await crypto.subtle.sign(HMAC, macKey, concat(iv, data))) };
  }

  /**
   * Checks the MAC before touching the data.
   * @param {{ signed: Bytes, mac: Bytes }} parts What is signed is the IV followed by the data.
   * @returns {Promise<Bytes>}
   */
  async #verifyAndDecrypt({ signed, mac }) {
    const [cipherKey, macKey] = await this.#subkeys();
    if (!(await crypto.subtle.verify(HMAC, macKey, mac, signed))) {
      throw new DecryptionError(t("The data was altered, or was encrypted with another key."));
    }
    const iv = signed.subarray(0, 16);
    return new Uint8Array(await crypto.subtle.decrypt({ name: "AES-CBC", iv }, cipherKey, signed.subarray(16)));
  }

  /** @param {string} text */
  encryptText(text) {
    return this.encrypt(toUtf8(text));
  }

  /** @param {string | null | undefined} encrypted An absent field reads as empty text. */
  async decryptText(encrypted) {
    return encrypted ? fromUtf8(await this.decrypt(encrypted)) : "";
  }

  /** Makes a random key, and the copy of it that only this key can open. */
  async createChild() {
    const bytes = randomBytes(KEY_LENGTH);
    return { key: await SymmetricKey.import(bytes), wrapped: await this.encrypt(bytes) };
  }

  /** @param {string} wrapped */
  async unwrap(wrapped) {
    return SymmetricKey.import(await this.decrypt(wrapped));
  }

  /** Like `unwrap`, but the work and any error wait until the key is first used. @param {string} wrapped */
  unwrapOnUse(wrapped) {
    /** @type {Promise<Subkeys> | undefined} */
    let subkeys;
    return new SymmetricKey(() => {
      subkeys ??= this.decrypt(wrapped).then(importSubkeys);
      return subkeys;
    });
  }
}

/** @param {Bytes} bytes @returns {Promise<Subkeys>} */
export function importSubkeys(bytes) {
  if (bytes.length !== KEY_LENGTH) {
    throw new DecryptionError(`A key must be ${KEY_LENGTH} bytes long, not ${bytes.length}.`);
  }
  return Promise.all([
    crypto.subtle.importKey("raw", bytes.subarray(0, 32), "AES-CBC", false, ["encrypt", "decrypt"]),
    crypto.subtle.importKey("raw", bytes.subarray(32), HMAC, false, ["sign", "verify"]),
  ]);
}

/** @param {string} encrypted */
function parse(encrypted) {
  const [, iv, data, mac] = AUTHENTICATED.exec(encrypted) ?? [];
  if (!iv || !data || !mac) {
    throw new DecryptionError(t("The data is not in an encrypted format that the web vault reads."));
  }
  try {
    // One buffer for all three, since opening a large vault comes here tens of thousands of times.
    const signed = atob(iv) + atob(data);
    const bytes = fromBinary(signed + atob(mac));
    return { signed: bytes.subarray(0, signed.length), mac: bytes.subarray(signed.length) };
  } catch (cause) {
    throw new DecryptionError(t("The encrypted data is damaged."), { cause });
  }
}
