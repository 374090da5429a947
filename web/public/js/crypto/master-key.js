/** @import { Argon2Input } from "./argon2.js" */
/** @import { Bytes } from "./encoding.js" */
import { t } from "../i18n/i18n.js";
import { argon2idInWorker } from "./argon2-client.js";
import { concat, toBase64, toUtf8 } from "./encoding.js";
import { SymmetricKey } from "./symmetric-key.js";

/**
 * @typedef {object} Kdf
 * @property {number} kdfType
 * @property {number} iterations
 * @property {number | null} memory In MiB.
 * @property {number | null} parallelism
 */

/**
 * @typedef {object} MasterKey
 * @property {string} hash Proves the password to the server, and decrypts nothing.
 * @property {SymmetricKey} key Wraps the user key, and never leaves the browser.
 */

/** @typedef {(input: Argon2Input) => Bytes | Promise<Bytes>} Argon2id */

export const PBKDF2 = 0;
export const ARGON2ID = 1;

/** @type {Kdf} */
export const DEFAULT_KDF = { kdfType: PBKDF2, iterations: 600_000, memory: null, parallelism: null };

/** @param {string} email */
export function normalizeEmail(email) {
  return email.trim().toLowerCase();
}

/**
 * @param {string} password Used exactly as typed.
 * @param {string} email
 * @param {Kdf} kdf
 * @param {Argon2id} [argon2id]
 * @returns {Promise<MasterKey>}
 */
export async function deriveMasterKey(password, email, kdf, argon2id = argon2idInWorker) {
  const secret = toUtf8(password);
  // The server adds this ending when an unverified account loses its address. The salt stays as it was.
  const salt = normalizeEmail(email).replace(/\.unverified-\d+\.invalid$/, "");
  const bytes = await derive(secret, toUtf8(salt), kdf, argon2id);
  return { hash: toBase64(await pbkdf2(bytes, secret, 1)), key: await stretch(bytes) };
}

/**
 * The key of a password-protected export.
 * @param {string} password
 * @param {string} salt
 * @param {Kdf} kdf
 * @param {Argon2id} [argon2id]
 */
export async function deriveExportKey(password, salt, kdf, argon2id = argon2idInWorker) {
  return stretch(await derive(toUtf8(password), toUtf8(salt), kdf, argon2id));
}

/** @param {Bytes} secret @param {Bytes} salt @param {Kdf} kdf @param {Argon2id} argon2id */
async function derive(secret, salt, kdf, argon2id) {
  if (kdf.kdfType === PBKDF2) return pbkdf2(secret, salt, atLeast(5000, kdf.iterations, t("PBKDF2 iterations")));
  if (kdf.kdfType === ARGON2ID) {
    return argon2id({
      password: secret,
      salt: new Uint8Array(await crypto.subtle.digest("SHA-256", salt)),
      passes: atLeast(2, kdf.iterations, t("Argon2id iterations")),
      memoryKiB: 1024 * atLeast(16, kdf.memory, t("MiB of Argon2id memory")),
      lanes: atLeast(1, kdf.parallelism, t("Argon2id lanes")),
      length: 32,
    });
  }
  throw new Error(
    t("The server asked for a key derivation that the web vault does not know (type {type}).", { type: kdf.kdfType }),
  );
}

/**
 * A server that could lower the cost would get a hash from which the password is cheap to guess.
 * @param {number} minimum
 * @param {number | null} value
 * @param {string} unit
 */
function atLeast(minimum, value, unit) {
  if (value === null || !Number.isInteger(value) || value < minimum) {
    throw new Error(
      t(
        "The server asked for {value} {unit}, below the safe minimum of {minimum}. Nothing derived from your password was sent.",
        { value: String(value), unit, minimum: String(minimum) },
      ),
    );
  }
  return value;
}

/** @param {Bytes} secret @param {Bytes} salt @param {number} iterations */
export async function pbkdf2(secret, salt, iterations) {
  const key = await crypto.subtle.importKey("raw", secret, "PBKDF2", false, ["deriveBits"]);
  return new Uint8Array(
    await crypto.subtle.deriveBits({ name: "PBKDF2", hash: "SHA-256", salt, iterations }, key, 256),
  );
}

/**
 * HKDF's expand step alone, which WebCrypto does not offer. For 32 bytes it is one HMAC.
 * @param {Bytes} secret
 */
export async function stretch(secret) {
  const key = await crypto.subtle.importKey("raw", secret, { name: "HMAC", hash: "SHA-256" }, false, ["sign"]);
  /** @param {string} info */
  const expand = async (info) => new Uint8Array(await crypto.subtle.sign("HMAC", key, toUtf8(`${info}\x01`)));
  return SymmetricKey.import(concat(await expand("enc"), await expand("mac")));
}
