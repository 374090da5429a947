import { fromBase64 } from "../crypto/encoding.js";
import { fingerprintPhrase } from "../crypto/fingerprint.js";
import { fetchWords } from "../crypto/word-list.js";

/** The asking device does not know the account's id, so the address takes its place. @param {string} email @param {string} publicKey */
export async function requestFingerprint(email, publicKey) {
  return fingerprintPhrase(email.toLowerCase(), fromBase64(publicKey), await fetchWords());
}
