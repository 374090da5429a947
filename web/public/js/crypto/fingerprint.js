/** @import { Bytes } from "./encoding.js" */
import { concat, toUtf8 } from "./encoding.js";
import { fetchWords } from "./word-list.js";

/** 64 bits. */
const PHRASE_LENGTH = 5;
const HMAC = { name: "HMAC", hash: "SHA-256" };

/**
 * The "fingerprint phrase" that official apps show for an account, for two people to compare.
 * @param {string} userId
 * @param {Bytes} publicKey As SPKI.
 * @param {string[]} words
 */
export async function fingerprintPhrase(userId, publicKey, words) {
  const key = await crypto.subtle.importKey("raw", await crypto.subtle.digest("SHA-256", publicKey), HMAC, false, [
    "sign",
  ]);
  // The first block of HKDF-Expand, which WebCrypto offers only together with Extract.
  const block = new Uint8Array(await crypto.subtle.sign(HMAC, key, concat(toUtf8(userId), Uint8Array.of(1))));
  const number = block.reduce((sum, byte) => sum * 256n + BigInt(byte), 0n);
  const base = BigInt(words.length);
  const digit = (/** @type {number} */ place) => Number((number / base ** BigInt(place)) % base);
  return Array.from({ length: PHRASE_LENGTH }, (_, place) => words[digit(place)]).join("-");
}

/**
 * The fingerprint phrase, with the word list fetched from the server.
 * @param {string} ownerId An account's or an organization's.
 * @param {Bytes} publicKey As SPKI.
 */
export async function fetchFingerprint(ownerId, publicKey) {
  return fingerprintPhrase(ownerId, publicKey, await fetchWords());
}
