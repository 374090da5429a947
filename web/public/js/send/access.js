/** @import { Bytes } from "../crypto/encoding.js" */
/** @import { Sealed, Texts } from "./sends.js" */
import { ApiError, fetchBytes, send } from "../api/http.js";
import { DecryptionError } from "../crypto/symmetric-key.js";
import { deriveSendKey, hashSendPassword } from "./keys.js";
import { readTexts } from "./sends.js";

/** @typedef {"password" | "email" | "gone" | "wrong key"} Obstacle */
/** @typedef {Texts & { sealed: Sealed & { creatorIdentifier: string | null, expirationDate: string | null } }} Received */

/** @type {Record<string, Obstacle | undefined>} */
const OBSTACLES = {
  send_id_invalid: "gone",
  password_hash_b64_required: "password",
  password_hash_b64_invalid: "password",
  email_required: "email",
  email_and_otp_required: "email",
};

/** What keeps a recipient from a Send, unless it is a failure that may pass. @param {unknown} error @returns {Obstacle | undefined} */
export function obstacleIn(error) {
  if (error instanceof DecryptionError) return "wrong key";
  if (!(error instanceof ApiError)) return undefined;
  return error.status === 404 ? "gone" : OBSTACLES[error.body?.send_access_error_type];
}

/** A recipient's way to one Send. Only reading a text and fetching a file count as openings. */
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

  /** An `email` alone has a code mailed, and is refused. With the `otp` it passes. @param {Record<string, string>} [proof] */
  async admit(proof = {}) {
    const grant = { grant_type: "send_access", client_id: "send", scope: "api.send.access", send_id: this.#accessId };
    const answer = await send("POST", "identity/connect/token", new URLSearchParams({ ...grant, ...proof }));
    this.#token = answer.access_token;
    this.#proof = proof;
  }

  /** @param {string} password */
  async admitWithPassword(password) {
    return this.admit({ password_hash_b64: await hashSendPassword(password, this.#secret) });
  }

  /** @returns {Promise<Received>} */
  async read() {
    const sealed = await this.#post("api/sends/access");
    return { sealed, ...(await readTexts(sealed, await deriveSendKey(this.#secret))) };
  }

  /** Neither saving it again nor retrying a broken transfer counts twice. @param {string} id */
  async download(id) {
    if (this.#file) return this.#file;
    this.#fileUrl ||= (await this.#post(`api/sends/access/file/${encodeURIComponent(id)}`)).url;
    const sealed = await fetchBytes(this.#fileUrl).catch((error) => {
      if (error instanceof ApiError && error.status < 500) this.#fileUrl = "";
      throw error;
    });
    this.#file = await (await deriveSendKey(this.#secret)).decryptFile(sealed);
    return this.#file;
  }

  /** A token lasts minutes, and a page may stay open for longer. @param {string} path */
  async #post(path) {
    try {
      return await send("POST", path, undefined, this.#token);
    } catch (error) {
      if (!(error instanceof ApiError && error.status === 401)) throw error;
      // A mailed code works only once.
      await this.admit(this.#proof.otp ? {} : this.#proof);
      return send("POST", path, undefined, this.#token);
    }
  }
}
