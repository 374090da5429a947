/** @import { Session } from "../session/session.js" */
import { t } from "../i18n/i18n.js";
import { Provider } from "../session/second-step.js";
import { register, withFreshChallenge } from "../webauthn/ceremonies.js";

/**
 * @typedef {object} SecurityKey
 * @property {string} id
 * @property {string} name
 * @property {0 | 1 | null} authenticatorType 0 is platform, 1 is cross-platform.
 * @property {string[]} transports
 * @property {boolean} compromised
 * @property {boolean} synced
 * @property {string} creationDate
 * @property {string | null} lastUsedDate
 * @property {string | null} model
 * @property {boolean} modelCompromised
 * @property {string | null} policyProblem Why the key does not count, if it does not.
 */

/** Manages an account's keys with one proof of identity. Each change returns the new list. */
export class SecurityKeys {
  #session;
  #proof;

  /** @param {Session} session @param {object} proof */
  constructor(session, proof) {
    this.#session = session;
    this.#proof = proof;
  }

  list() {
    return this.#keys("POST", "get-fido2");
  }

  /** @param {string} name @param {string} authenticatorAttachment @param {AbortSignal} signal */
  add(name, authenticatorAttachment, signal) {
    return withFreshChallenge(async () => {
      const options = await this.#send("POST", "get-fido2-regist-challenge", {
        authenticatorSelected: { authenticatorAttachment },
      });
      return register({ title: t("Add a security key"), options, signal }, ({ credential }) =>
        this.#keys("POST", "fido2-regist", { name, authenticatorAttestationRaw: credential }),
      );
    });
  }

  /** @param {string} id @param {string} name */
  rename(id, name) {
    return this.#keys("PUT", "fido2", { id, name });
  }

  /** @param {string} id */
  delete(id) {
    return this.#keys("DELETE", "fido2", { id });
  }

  /** @returns {Promise<SecurityKey[]>} */
  async deleteAll() {
    await this.#send("PUT", "disable", { type: Provider.webAuthn });
    return [];
  }

  /** @param {string} method @param {string} route @param {object} [body] @returns {Promise<SecurityKey[]>} */
  async #keys(method, route, body) {
    return (await this.#send(method, route, body)).fido2Keys;
  }

  /** @param {string} method @param {string} route @param {object} [body] */
  #send(method, route, body) {
    return this.#session.send(method, `api/two-factor/${route}`, { ...this.#proof, ...body });
  }
}
