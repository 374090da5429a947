/** @import { Bytes } from "../crypto/encoding.js" */
/** @import { Kdf, MasterKey } from "../crypto/master-key.js" */
/** @import { Proof } from "./confirm-identity.js" */

import { ApiError, send } from "../api/http.js";
import { fromBase64, fromUtf8 } from "../crypto/encoding.js";
import { deriveMasterKey } from "../crypto/master-key.js";
import { DecryptionError } from "../crypto/symmetric-key.js";
import { UserKey } from "../crypto/user-key.js";
import { t } from "../i18n/i18n.js";
import { retryWithNormalizedPhrase } from "../master-password/recovery-phrase.js";
import { strictestRules } from "../master-password/rules.js";
import { authenticate, withFreshChallenge } from "../webauthn/ceremonies.js";
import { AccountKeys } from "./account-keys.js";
import { StepUp } from "./step-up.js";
import { askForLevel } from "./step-up-dialogs.js";

/** @typedef {{ access_token: string, refresh_token?: string, expires_in: number }} Tokens */

/**
 * @typedef {object} LoginDetails
 * @property {string} Key The user key, wrapped by the master key.
 * @property {number} Kdf
 * @property {number} KdfIterations
 * @property {number | null} KdfMemory
 * @property {number | null} KdfParallelism
 * @property {boolean} [EnrolmentRequired]
 * @property {boolean} [ForcePasswordReset]
 * @property {object} [MasterPasswordPolicy]
 * @property {string | null} [PrivateKey] Wrapped by the user key.
 */

export const CLIENT_ID = "web";
const RENEW_EARLY_MS = 60_000;

/**
 * A logged-in user. It lives in memory alone, so closing or reloading the page ends it.
 * It begins locked. Fires `lockchange`, and `expired` if the server has ended it.
 */
export class Session extends EventTarget {
  #tokens;
  #renewAt;
  #wrappedUserKey;
  #wrappedPrivateKey;
  /** @type {AccountKeys | null} */
  #keys = null;
  /** @type {Promise<void> | null} */
  #renewal = null;
  #passkeyToken = "";
  // Nobody is asked behind a lock, or before the account has a password.
  #stepUp = new StepUp((level, refusal) => (this.locked ? Promise.reject(refusal) : askForLevel(this, level)));

  /** Whether screens should offer the passkey before the password. */
  prefersPasskey = false;
  /** Why a passkey login left the vault locked. */
  lockReason = "";
  /** The password that was just typed, kept only for enrolment. @type {Proof | null} */
  enrolmentProof = null;

  /** @param {Tokens & LoginDetails} login The answer of the token route. */
  constructor(login) {
    super();
    /** @type {{ sub: string, email: string }} */
    const claims = JSON.parse(fromUtf8(fromBase64(login.access_token.split(".")[1] ?? "")));
    this.userId = claims.sub;
    this.email = claims.email;
    /** @type {Kdf} */
    this.kdf = {
      kdfType: login.Kdf,
      iterations: login.KdfIterations,
      memory: login.KdfMemory,
      parallelism: login.KdfParallelism,
    };
    /** The account does not meet the server's policy. The session can only set up a second factor. */
    this.mustEnrol = Boolean(login.EnrolmentRequired);
    this.passwordRules = strictestRules(login.MasterPasswordPolicy);
    /** Why the master password must be replaced before anything else. @type {"" | "temporary" | "weak"} */
    this.passwordProblem = login.ForcePasswordReset ? "temporary" : "";
    this.#wrappedUserKey = login.Key;
    this.#wrappedPrivateKey = login.PrivateKey;
    /** @type {Tokens} */
    this.#tokens = login;
    this.#renewAt = renewalTime(login);
  }

  get locked() {
    return !this.#keys;
  }

  get keys() {
    if (!this.#keys) throw new Error(t("The vault is locked."));
    return this.#keys;
  }

  get userKey() {
    return this.keys.userKey;
  }

  /** @param {UserKey} userKey */
  unlock(userKey) {
    this.#keys = new AccountKeys(this, userKey, this.#wrappedPrivateKey);
    this.lockReason = "";
    this.dispatchEvent(new Event("lockchange"));
  }

  /** @param {MasterKey} masterKey */
  async unlockWith(masterKey) {
    this.unlock(await UserKey.import(await masterKey.key.decrypt(this.#wrappedUserKey)));
  }

  lock() {
    this.#keys = null;
    this.#passkeyToken = "";
    this.dispatchEvent(new Event("lockchange"));
  }

  /** @param {string} password */
  async masterKeyFor(password) {
    return (await this.checkPassword(password)).masterKey;
  }

  /** Tries a password on the wrapped user key, and returns it in the spelling that worked. @param {string} password */
  async checkPassword(password) {
    /** @param {string} candidate */
    const attempt = async (candidate) => {
      const masterKey = await deriveMasterKey(candidate, this.email, this.kdf);
      await masterKey.key.decrypt(this.#wrappedUserKey);
      return { masterKey, password: candidate };
    };
    /** @param {unknown} error */
    const isWrong = (error) => error instanceof DecryptionError;
    return retryWithNormalizedPhrase(password, attempt, isWrong).catch((cause) => {
      throw isWrong(cause) ? new Error(t("The master password is incorrect."), { cause }) : cause;
    });
  }

  /**
   * Has the server check one of the user's passkeys.
   * @param {{ title?: string, signal?: AbortSignal, unlockingWith?: string[] }} [request]
   *   `unlockingWith` narrows it to those credential IDs, and asks for their PRF output.
   * @returns {Promise<{ proof: Proof, credentialId: string, prfOutput: Bytes | null }>}
   */
  verifyPasskey({ title = t("Confirm with a passkey"), signal, unlockingWith } = {}) {
    return withFreshChallenge(async () => {
      const { options, token } = await this.#send("POST", "api/webauthn/verification-options");
      if (unlockingWith) options.allowCredentials = onlyCredentials(options, unlockingWith);
      return authenticate({ title, options, signal, prf: !!unlockingWith }, async ({ credential, prfOutput }) => {
        const { passkeyToken } = await this.#send("POST", "api/webauthn/verify", { token, deviceResponse: credential });
        this.#passkeyToken = passkeyToken;
        return { proof: { passkeyToken }, credentialId: credential.id, prfOutput };
      });
    });
  }

  /** Shows the server that any one of the user's keys is present. @param {AbortSignal} signal */
  verifyKey(signal) {
    return withFreshChallenge(async () => {
      const { options } = await this.#send("POST", "api/webauthn/key-verification-options");
      await authenticate({ title: t("Confirm with a security key"), options, signal }, ({ credential }) =>
        this.#send("POST", "api/webauthn/key-verify", { deviceResponse: credential }),
      );
    });
  }

  /**
   * Calls the API as this user. If the server wants proof or a key first, the user is asked, and the call is repeated.
   * @param {string} method
   * @param {string} path
   * @param {object} [body]
   * @returns {Promise<any>}
   */
  send(method, path, body) {
    return this.#stepUp.run(() => this.#sendWithProof(method, path, body));
  }

  /**
   * If a passkey's proof has expired, the passkey is asked for again.
   * @param {string} method
   * @param {string} path
   * @param {object} [body]
   */
  async #sendWithProof(method, path, body) {
    if (!(body && "passkeyToken" in body)) return this.#send(method, path, body);
    const withLatestProof = () => this.#send(method, path, { ...body, passkeyToken: this.#passkeyToken });
    try {
      return await withLatestProof();
    } catch (error) {
      if (!(error instanceof ApiError && error.code === "verification")) throw error;
      await this.verifyPasskey();
      return withLatestProof();
    }
  }

  profile() {
    return this.#send("GET", "api/accounts/profile");
  }

  async hasPasskeys() {
    return (await this.#send("GET", "api/webauthn")).data.length > 0;
  }

  /** An access token that has not expired. */
  async accessToken() {
    if (Date.now() >= this.#renewAt) await this.#renew();
    return this.#tokens.access_token;
  }

  /** Ends the session on the server. One without a refresh token expires by itself. */
  async revoke() {
    const token = this.#tokens.refresh_token;
    if (token) await send("POST", "identity/connect/revocation", new URLSearchParams({ token }));
  }

  /** Renews the access token when it has expired. @param {string} method @param {string} path @param {object} [body] */
  async #send(method, path, body) {
    const token = await this.accessToken();
    try {
      return await send(method, path, body, token);
    } catch (error) {
      if (!(error instanceof ApiError && error.status === 401)) throw error;
      await this.#renew();
      return send(method, path, body, this.#tokens.access_token);
    }
  }

  /** Calls that find the token expired at the same time share one renewal. */
  #renew() {
    this.#renewal ??= this.#fetchTokens().finally(() => {
      this.#renewal = null;
    });
    return this.#renewal;
  }

  async #fetchTokens() {
    const token = this.#tokens.refresh_token;
    if (!token) throw this.#expire();
    const request = { grant_type: "refresh_token", client_id: CLIENT_ID, refresh_token: token };
    try {
      this.#tokens = await send("POST", "identity/connect/token", new URLSearchParams(request));
      this.#renewAt = renewalTime(this.#tokens);
    } catch (error) {
      throw error instanceof ApiError && error.body?.error === "invalid_grant" ? this.#expire() : error;
    }
  }

  #expire() {
    this.dispatchEvent(new Event("expired"));
    return new Error(t("Your session has ended. Log in again."));
  }
}

/**
 * Narrows a request to some credentials, keeping the transports that the server knows for them.
 * @param {{ allowCredentials?: { id: string }[] }} options
 * @param {string[]} ids
 */
export function onlyCredentials({ allowCredentials }, ids) {
  return ids.map((id) => allowCredentials?.find((allowed) => allowed.id === id) ?? { type: "public-key", id });
}

/** @param {Tokens} tokens */
function renewalTime(tokens) {
  return Date.now() + 1000 * tokens.expires_in - RENEW_EARLY_MS;
}
