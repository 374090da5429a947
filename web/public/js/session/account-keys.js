/** @import { Bytes } from "../crypto/encoding.js" */
/** @import { Session } from "./session.js" */

import { fetchFingerprint } from "../crypto/fingerprint.js";
import { decryptWith, publicKeyOf } from "../crypto/key-pair.js";
import { UserKey } from "../crypto/user-key.js";
import { t } from "../i18n/i18n.js";

/** The user key and every key that it opens. Locking drops this one object, and so all of them. */
export class AccountKeys {
  #session;
  #wrappedPrivateKey;
  /** @type {Map<string, Promise<UserKey>>} */
  #unwrapped = new Map();

  /** @param {Session} session @param {UserKey} userKey @param {string | null} [wrappedPrivateKey] */
  constructor(session, userKey, wrappedPrivateKey) {
    this.#session = session;
    this.userKey = userKey;
    this.#wrappedPrivateKey = wrappedPrivateKey;
  }

  /** @returns {Promise<Bytes>} As PKCS #8. */
  async privateKey() {
    this.#wrappedPrivateKey ||= (await this.#session.profile()).privateKey;
    if (!this.#wrappedPrivateKey) throw new Error(t("This account has no key pair. Log in once with a Bitwarden app."));
    return this.userKey.decrypt(this.#wrappedPrivateKey);
  }

  /** As SPKI. It is computed here, so that the server cannot swap it. */
  async publicKey() {
    return publicKeyOf(await this.privateKey());
  }

  async fingerprint() {
    return fetchFingerprint(this.#session.userId, await this.publicKey());
  }

  /** @param {string} encrypted Encrypted for the account's public key. */
  async decrypt(encrypted) {
    return decryptWith(await this.privateKey(), encrypted);
  }

  /** @param {string} encrypted An organization's or an emergency grantor's key, encrypted for this account. */
  unwrap(encrypted) {
    const key = this.#unwrapped.get(encrypted) ?? this.decrypt(encrypted).then(UserKey.import);
    this.#unwrapped.set(encrypted, key);
    key.catch(() => this.#unwrapped.delete(encrypted));
    return key;
  }

  /** @param {string} id Of an organization in which the user is confirmed. */
  async organization(id) {
    /** @type {{ organizations: { id: string, key: string | null }[] }} */
    const { organizations } = await this.#session.profile();
    const encrypted = organizations.find((organization) => organization.id === id)?.key;
    if (!encrypted)
      throw new Error(t("You do not have this organization's key. An administrator must confirm you first."));
    return this.unwrap(encrypted);
  }
}
