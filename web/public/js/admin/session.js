// The admin console's modules are served under /admin/, so the paths that `send` takes are relative to that.
/** @import { Kdf } from "../crypto/master-key.js" */

import { ApiError, fetchBytes, send } from "../api/http.js";
import { deviceFields } from "../browser/storage.js";
import { deriveMasterKey, normalizeEmail } from "../crypto/master-key.js";
import { t } from "../i18n/i18n.js";
import { retryWithNormalizedPhrase } from "../master-password/recovery-phrase.js";
import { authenticate } from "../webauthn/ceremonies.js";

/** An admin's session in the admin console. Its token is kept only here, in memory. Fires `expired`. */
export class ConsoleSession extends EventTarget {
  #token;
  #timer;

  /** @param {{ token: string, expiresIn: number, id: string, email: string }} entry */
  constructor({ token, expiresIn, id, email }) {
    super();
    this.#token = token;
    this.#timer = setTimeout(() => this.#expire(), expiresIn * 1000);
    this.userId = id;
    this.email = email;
  }

  /** @param {string} method @param {string} path Below /admin/api. @param {object} [body] */
  send(method, path, body) {
    return this.#expireIfRejected(send(method, `api/${path}`, body, this.#token));
  }

  /** @param {string} path Of a file below /admin/api. */
  download(path) {
    return this.#expireIfRejected(fetchBytes(`api/${path}`, this.#token));
  }

  async leave() {
    clearTimeout(this.#timer);
    await this.send("DELETE", "session");
  }

  /** @template T @param {Promise<T>} request */
  #expireIfRejected(request) {
    return request.catch((error) => {
      if (error instanceof ApiError && error.status === 401) this.#expire();
      throw error;
    });
  }

  #expire() {
    clearTimeout(this.#timer);
    this.dispatchEvent(new Event("expired"));
  }
}

/** @param {AbortSignal} signal */
export async function logInWithPasskey(signal) {
  return answerChallenge(await send("POST", "api/challenge", {}), signal);
}

/**
 * Checks the master password, and returns the options that any of the account's keys can answer.
 * @param {string} typedEmail
 * @param {string} typedPassword
 */
export async function challengeByPassword(typedEmail, typedPassword) {
  const email = normalizeEmail(typedEmail);
  /** @type {{ kdfSettings: Kdf }} */
  const { kdfSettings } = await send("POST", "../identity/accounts/prelogin/password", { email });
  const { deviceIdentifier } = deviceFields();
  return retryWithNormalizedPhrase(
    typedPassword,
    async (password) => {
      const { hash } = await deriveMasterKey(password, email, kdfSettings);
      return send("POST", "api/challenge", { email, masterPasswordHash: hash, deviceIdentifier });
    },
    (error) => error instanceof ApiError && error.status === 400 && !error.code,
  );
}

/** @param {unknown} options @param {AbortSignal} signal */
export function answerChallenge(options, signal) {
  return authenticate(
    { title: t("Admin console"), options, signal },
    async ({ credential }) => new ConsoleSession(await send("POST", "api/session", { credential })),
  );
}
