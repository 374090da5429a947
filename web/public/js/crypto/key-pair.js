/** @import { Bytes } from "./encoding.js" */
/** @import { SymmetricKey } from "./symmetric-key.js" */
import { t } from "../i18n/i18n.js";
import { fromBase64, toBase64 } from "./encoding.js";
import { DecryptionError } from "./symmetric-key.js";

// SHA-1 is what the protocol fixes for OAEP, which does not depend on collision resistance.
const RSA = { name: "RSA-OAEP", hash: "SHA-1", modulusLength: 2048, publicExponent: Uint8Array.of(1, 0, 1) };
const RSA_PREFIX = "4.";

/**
 * Makes an RSA pair in the form that the server stores.
 * @param {SymmetricKey} wrappingKey
 */
export async function createKeyPair(wrappingKey) {
  const pair = await crypto.subtle.generateKey(RSA, true, ["encrypt", "decrypt"]);
  const privateKey = new Uint8Array(await crypto.subtle.exportKey("pkcs8", pair.privateKey));
  return {
    publicKey: toBase64(await crypto.subtle.exportKey("spki", pair.publicKey)),
    encryptedPrivateKey: await wrappingKey.encrypt(privateKey),
  };
}

/** @param {Bytes} publicKey As SPKI. @param {Bytes} plain */
export async function encryptFor(publicKey, plain) {
  const key = await crypto.subtle.importKey("spki", publicKey, RSA, false, ["encrypt"]);
  return RSA_PREFIX + toBase64(await crypto.subtle.encrypt(RSA, key, plain));
}

/** @param {Bytes} privateKey As PKCS #8. @param {string} encrypted @returns {Promise<Bytes>} */
export async function decryptWith(privateKey, encrypted) {
  try {
    const key = await crypto.subtle.importKey("pkcs8", privateKey, RSA, false, ["decrypt"]);
    return new Uint8Array(await crypto.subtle.decrypt(RSA, key, fromBase64(encrypted.slice(RSA_PREFIX.length))));
  } catch (cause) {
    throw new DecryptionError(t("The data is damaged, or was encrypted for another key."), { cause });
  }
}

/** @param {Bytes} privateKey As PKCS #8. @returns {Promise<Bytes>} As SPKI. */
export async function publicKeyOf(privateKey) {
  const whole = await crypto.subtle.importKey("pkcs8", privateKey, RSA, true, ["decrypt"]);
  const { kty, n, e } = await crypto.subtle.exportKey("jwk", whole);
  const half = await crypto.subtle.importKey("jwk", { kty, n, e }, RSA, true, ["encrypt"]);
  return new Uint8Array(await crypto.subtle.exportKey("spki", half));
}
