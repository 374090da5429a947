/** @import { Kdf } from "../crypto/master-key.js" */
/** @import { SymmetricKey } from "../crypto/symmetric-key.js" */
import { ApiError, send } from "../api/http.js";
import { fromBase64, fromUtf8 } from "../crypto/encoding.js";
import { deriveMasterKey } from "../crypto/master-key.js";

/** @typedef {{ access_token: string, refresh_token: string, expires_in: number }} Tokens */
/** @typedef {{ email: string, kdf: Kdf, userKey: SymmetricKey }} Account */

export const CLIENT_ID = "web";
const RENEW_EARLY_MS = 60_000;

/** A logged-in user. It lives in memory alone, so closing or reloading the page ends it. */
export class Session extends EventTarget {
  #tokens;
  #renewAt;
  /** @type {Promise<void> | null} */
  #renewal = null;

  /** @param {Account} account @param {Tokens} tokens */
  constructor({ email, kdf, userKey }, tokens) {
    super();
    this.email = email;
    this.kdf = kdf;
    this.userKey = userKey;
    /** @type {string} */
    this.userId = JSON.parse(fromUtf8(fromBase64(tokens.access_token.split(".")[1] ?? ""))).sub;
    this.#tokens = tokens;
    this.#renewAt = renewalTime(tokens);
  }

  /**
   * Calls the API as this user, renewing the access token when it has run out.
   * Fires `expired` if the server has ended the session.
   * @param {string} method
   * @param {string} path
   * @param {object} [body]
   * @returns {Promise<any>}
   */
  async send(method, path, body) {
    if (Date.now() >= this.#renewAt) await this.#renew();
    try {
      return await send(method, path, body, this.#tokens.access_token);
    } catch (error) {
      if (!(error instanceof ApiError && error.status === 401)) throw error;
      await this.#renew();
      return send(method, path, body, this.#tokens.access_token);
    }
  }

  /**
   * The proof that sensitive routes ask for again.
   * @param {string} password
   */
  async prove(password) {
    return { masterPasswordHash: (await deriveMasterKey(password, this.email, this.kdf)).hash };
  }

  /** Ends the session on the server. */
  async revoke() {
    await send("POST", "identity/connect/revocation", new URLSearchParams({ token: this.#tokens.refresh_token }));
  }

  /** Calls that find the token expired at the same time share one renewal. */
  #renew() {
    this.#renewal ??= this.#fetchTokens().finally(() => {
      this.#renewal = null;
    });
    return this.#renewal;
  }

  async #fetchTokens() {
    const grant = { grant_type: "refresh_token", client_id: CLIENT_ID, refresh_token: this.#tokens.refresh_token };
    try {
      this.#tokens = await send("POST", "identity/connect/token", new URLSearchParams(grant));
      this.#renewAt = renewalTime(this.#tokens);
    } catch (error) {
      if (error instanceof ApiError && error.body?.error === "invalid_grant") this.dispatchEvent(new Event("expired"));
      throw error;
    }
  }
}

/** @param {Tokens} tokens */
function renewalTime(tokens) {
  return Date.now() + 1000 * tokens.expires_in - RENEW_EARLY_MS;
}
