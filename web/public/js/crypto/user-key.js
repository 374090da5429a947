/** @import { Bytes } from "./encoding.js" */
/** @import { Subkeys } from "./symmetric-key.js" */
import { randomBytes } from "./encoding.js";
import { encryptFor } from "./key-pair.js";
import { importSubkeys, KEY_LENGTH, SymmetricKey } from "./symmetric-key.js";

/** The key to a whole vault. Unlike other keys it keeps its bytes, because each new passkey needs a copy. */
export class UserKey extends SymmetricKey {
  #bytes;

  /** @param {Subkeys} subkeys @param {Bytes} bytes */
  constructor(subkeys, bytes) {
    super(() => subkeys);
    this.#bytes = bytes;
  }

  /** @param {Bytes} bytes */
  static async import(bytes) {
    return new UserKey(await importSubkeys(bytes), bytes);
  }

  static random() {
    return UserKey.import(randomBytes(KEY_LENGTH));
  }

  /** @param {SymmetricKey} key */
  wrapWith(key) {
    return key.encrypt(this.#bytes);
  }

  /** @param {Bytes} publicKey As SPKI. */
  wrapFor(publicKey) {
    return encryptFor(publicKey, this.#bytes);
  }
}
