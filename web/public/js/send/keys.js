// Everything about a Send comes from the secret at the end of its link.

/** @import { Bytes } from "../crypto/encoding.js" */
import { fromBase64, toBase64, toUtf8 } from "../crypto/encoding.js";
import { pbkdf2 } from "../crypto/master-key.js";
import { KEY_LENGTH, SymmetricKey } from "../crypto/symmetric-key.js";

export const SECRET_LENGTH = 16;
const SECRET_IN_LINK = /^[\w-]{22}(==)?$/;
const PASSWORD_ITERATIONS = 100_000;

/** @param {string} text @returns {Bytes | null} Null if the link was cut short or added to. */
export function readSecret(text) {
  return SECRET_IN_LINK.test(text) ? fromBase64(text) : null;
}

/** @param {Bytes} secret */
export async function deriveSendKey(secret) {
  const material = await crypto.subtle.importKey("raw", secret, "HKDF", false, ["deriveBits"]);
  const hkdf = { name: "HKDF", hash: "SHA-256", salt: toUtf8("bitwarden-send"), info: toUtf8("send") };
  return SymmetricKey.import(new Uint8Array(await crypto.subtle.deriveBits(hkdf, material, 8 * KEY_LENGTH)));
}

/** What the server compares. It decrypts nothing. @param {string} password @param {Bytes} secret */
export async function hashSendPassword(password, secret) {
  return toBase64(await pbkdf2(toUtf8(password), secret, PASSWORD_ITERATIONS));
}
