/** @import { Proof } from "../session/confirm-identity.js" */
/** @import { SecurityKey } from "../security-keys/security-keys.js" */
/** @import { Session } from "../session/session.js" */

import { createKeySet } from "../crypto/passkey-keys.js";
import { t } from "../i18n/i18n.js";
import { onlyCredentials } from "../session/session.js";
import { authenticate, register, withFreshChallenge } from "../webauthn/ceremonies.js";

/** @typedef {SecurityKey & { credentialId: string, prfStatus: number, encryptedPublicKey: string }} Passkey */

export const Encryption = { on: 0, off: 1, unsupported: 2 };

/** @param {Session} session @returns {Promise<Passkey[]>} */
export async function listPasskeys(session) {
  return (await session.send("GET", "api/webauthn")).data;
}

/** Manages an account's passkeys with one proof of identity. */
export class Passkeys {
  #session;
  #proof;

  /** @param {Session} session @param {Proof} proof */
  constructor(session, proof) {
    this.#session = session;
    this.#proof = proof;
  }

  list() {
    return listPasskeys(this.#session);
  }

  /**
   * Many authenticators give their PRF output only when they sign, and so need a second touch. If that one fails,
   * the passkey stays, with encryption off.
   * @param {{ name: string, encrypt: boolean }} request
   * @param {AbortSignal} signal
   * @returns {Promise<Passkey>}
   */
  async add({ name, encrypt }, signal) {
    /** @type {Passkey} */
    const passkey = await withFreshChallenge(async () => {
      const { options, token } = await this.#send("POST", "/attestation-options");
      return register(
        { title: t("Add a passkey"), options, signal, prf: true },
        async ({ credential, supportsPrf, prfOutput }) => {
          const keySet = encrypt && prfOutput && (await createKeySet(prfOutput, this.#session.userKey));
          return this.#send("POST", "", { name, token, deviceResponse: credential, supportsPrf, ...keySet });
        },
      );
    });
    if (!encrypt || passkey.prfStatus !== Encryption.off) return passkey;
    return this.turnOnEncryption(passkey, signal).then(
      () => ({ ...passkey, prfStatus: Encryption.on }),
      () => passkey,
    );
  }

  /** @param {Passkey} passkey @param {AbortSignal} signal */
  turnOnEncryption({ credentialId }, signal) {
    return withFreshChallenge(async () => {
      const { options, token } = await this.#send("POST", "/assertion-options");
      options.allowCredentials = onlyCredentials(options, [credentialId]);
      await authenticate({ title: t("Turn on encryption"), options, signal, prf: true }, async (answer) => {
        if (!answer.prfOutput)
          throw new Error(t("This browser did not get a secret from the passkey. Try another browser."));
        const keySet = await createKeySet(answer.prfOutput, this.#session.userKey);
        await this.#send("PUT", "", { token, deviceResponse: answer.credential, ...keySet });
      });
    });
  }

  /** @param {string} id @param {string} name */
  rename(id, name) {
    return this.#send("PUT", `/${id}`, { name });
  }

  /** @param {string} id */
  delete(id) {
    return this.#send("POST", `/${id}/delete`);
  }

  /** @param {string} method @param {string} route @param {object} [body] */
  #send(method, route, body) {
    return this.#session.send(method, `api/webauthn${route}`, { ...this.#proof, ...body });
  }
}
