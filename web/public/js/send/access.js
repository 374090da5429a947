/** @import { Bytes } from "../crypto/encoding.js" */
/** @import { EncryptedSend, Texts } from "./sends.js" */
import { ApiError, fetchBytes, send } from "../api/http.js";
import { DecryptionError } from "../crypto/symmetric-key.js";
import { deriveSendKey, hashSendPassword } from "./keys.js";
import { readTexts } from "./sends.js";

/** @typedef {"password" | "email" | "gone" | "wrong key"} AccessProblem */
/**
 * @typedef {Texts & { encrypted: EncryptedSend & { creatorIdentifier: string | null, expirationDate: string | null } }}
 *   Received
 */

/** @type {Record<string, AccessProblem | undefined>} */
const ACCESS_PROBLEMS = {
  send_id_invalid: "gone",
  password_hash_b64_required: "password",
  password_hash_b64_invalid: "password",
  email_required: "email",
  email_and_otp_required: "email",
};

/**
 * Why the recipient cannot open the Send, or undefined for a temporary failure.
 * @param {unknown} error
 * @returns {AccessProblem | undefined}
 */
export function accessProblemOf(error) {
  if (error instanceof DecryptionError) return "wrong key";
  if (!(error instanceof ApiError)) return undefined;
  return error.status === 404 ? "gone" : ACCESS_PROBLEMS[error.body?.send_access_error_type];
}

/** A recipient's access to one Send. Only reading a text and fetching a file raise its access count. */
export class SendAccess {
  #accessId;
  #secret;
  #token = "";
  /** @type {Record<string, string>} */
  #proof = {};
  #fileUrl = "";
  /** @type {Bytes | undefined} */
  #file;

  /** @param {string} accessId @param {Bytes} secret */
  constructor(accessId, secret) {
    this.#accessId = accessId;
    this.#secret = secret;
  }

  /**
   * With only an `email`, the server mails a code and rejects the request. With the `otp` it accepts.
   * @param {Record<string, string>} [proof]
   */
  async authorize(proof = {}) {
    const request = { grant_type: "send_access", client_id: "send", scope: "api.send.access", send_id: this.#accessId };
    const answer = await send("POST", "identity/connect/token", new URLSearchParams({ ...request, ...proof }));
    this.#token = answer.access_token;
    this.#proof = proof;
  }

  /** @param {string} password */
  async authorizeWithPassword(password) {
    return this.authorize({ password_hash_b64: await hashSendPassword(password, this.#secret) });
  }

  /** @returns {Promise<Received>} */
  async read() {
    const encrypted = await this.#post("api/sends/access");
    return { encrypted, ...(await readTexts(encrypted, await deriveSendKey(this.#secret))) };
  }

  /** Neither saving it again nor retrying a broken transfer counts twice. @param {string} id */
  async download(id) {
    if (this.#file) return this.#file;
    this.#fileUrl ||= (await this.#post(`api/sends/access/file/${encodeURIComponent(id)}`)).url;
    const encrypted = await fetchBytes(this.#fileUrl).catch((error) => {
      if (error instanceof ApiError && error.status < 500) this.#fileUrl = "";
      throw error;
    });
    this.#file = await (await deriveSendKey(this.#secret)).decryptFile(encrypted);
    return this.#file;
  }

  /** A token lasts minutes, and a page may stay open for longer. @param {string} path */
  async #post(path) {
    try {
      return await send("POST", path, undefined, this.#token);
    } catch (error) {
      if (!(error instanceof ApiError && error.status === 401)) throw error;
      // A mailed code works only once.
      await this.authorize(this.#proof.otp ? {} : this.#proof);
      return send("POST", path, undefined, this.#token);
    }
  }
}
