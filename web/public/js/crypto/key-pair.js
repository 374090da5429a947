/** @import { SymmetricKey } from "./symmetric-key.js" */
import { toBase64 } from "./encoding.js";

// SHA-1 is what the protocol fixes for OAEP, which does not depend on collision resistance.
const RSA = { name: "RSA-OAEP", hash: "SHA-1", modulusLength: 2048, publicExponent: Uint8Array.of(1, 0, 1) };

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
