/** @import { Session } from "./session.js" */
import { fetchText } from "../api/http.js";
import { fromBase64 } from "../crypto/encoding.js";
import { fingerprintPhrase } from "../crypto/fingerprint.js";
import { readWordList } from "../crypto/word-list.js";

/**
 * Someone for whom the server keeps a copy of the user key.
 * @typedef {object} Contact
 * @property {string} id Of the grant.
 * @property {string} granteeId
 * @property {string} email
 * @property {number} type
 * @property {number} waitTimeDays
 * @property {string} publicKey
 */

/** A grant has a copy of the key from this status on: also while access is requested or approved. */
const CONFIRMED = 2;

/** @param {Session} session @returns {Promise<Contact[]>} */
export async function listConfirmedContacts(session) {
  /** @type {{ data: (Omit<Contact, "publicKey"> & { status: number })[] }} */
  const { data } = await session.send("GET", "api/emergency-access/trusted");
  return Promise.all(
    data
      .filter(({ status }) => status >= CONFIRMED)
      .map(async ({ id, granteeId, email, type, waitTimeDays }) => {
        const { publicKey } = await session.send("GET", `api/users/${encodeURIComponent(granteeId)}/public-key`);
        return { id, granteeId, email, type, waitTimeDays, publicKey };
      }),
  );
}

/** @param {Contact[]} contacts */
export async function withFingerprints(contacts) {
  const words = readWordList(await fetchText("wordlist.txt"));
  return Promise.all(
    contacts.map(async (contact) => ({
      ...contact,
      fingerprint: await fingerprintPhrase(contact.granteeId, fromBase64(contact.publicKey), words),
    })),
  );
}

/**
 * Only the server says who the contacts are, so the key goes to no public key that the user has not seen.
 * @param {Contact[]} contacts
 * @param {Contact[]} shown
 */
export function checkAllShown(contacts, shown) {
  const unseen = contacts.find(
    ({ id, publicKey }) => !shown.some((seen) => seen.id === id && seen.publicKey === publicKey),
  );
  if (unseen) {
    throw new Error(
      `Nothing was changed, because your emergency contact ${unseen.email} is new or has another key. Reload this page to check them.`,
    );
  }
}
