import { fromBase64 } from "../crypto/encoding.js";
import { fetchFingerprint } from "../crypto/fingerprint.js";

/**
 * The asking device does not know the account's id, so the address takes its place.
 * @param {string} email
 * @param {string} publicKey
 */
export async function requestFingerprint(email, publicKey) {
  return fetchFingerprint(email.toLowerCase(), fromBase64(publicKey));
}
