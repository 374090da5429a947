/** @import { Session } from "./session.js" */

import { fromBase64 } from "../crypto/encoding.js";
import { fingerprintPhrase } from "../crypto/fingerprint.js";
import { fetchWords } from "../crypto/word-list.js";
import { t } from "../i18n/i18n.js";

/**
 * An emergency contact or an organization, for whom the server keeps a copy of the user key.
 * @typedef {object} KeyRecipient
 * @property {string} id Of the emergency access relationship, or of the organization.
 * @property {string} ownerId Whose public key it is.
 * @property {string} name
 * @property {string} publicKey
 */

/** @typedef {KeyRecipient & { type: number, waitTimeDays: number }} Contact */

/** A contact has a copy of the key from this status on: also while access is requested or approved. */
const CONFIRMED = 2;

/** @param {Session} session @returns {Promise<Contact[]>} */
export async function listConfirmedContacts(session) {
  /**
   * @type {{ data: { id: string, granteeId: string, email: string, type: number, waitTimeDays: number, status: number
   *   }[] }}
   */
  const { data } = await session.send("GET", "api/emergency-access/trusted");
  return Promise.all(
    data
      .filter(({ status }) => status >= CONFIRMED)
      .map(async ({ id, granteeId, email, type, waitTimeDays }) => {
        const { publicKey } = await session.send("GET", `api/users/${encodeURIComponent(granteeId)}/public-key`);
        return { id, ownerId: granteeId, name: email, type, waitTimeDays, publicKey };
      }),
  );
}

/**
 * @param {Session} session
 * @param {{ id: string, name: string, resetPasswordEnrolled: boolean }[]} organizations From the profile.
 * @returns {Promise<KeyRecipient[]>}
 */
export function listRecoveringOrganizations(session, organizations) {
  return Promise.all(
    organizations
      .filter(({ resetPasswordEnrolled }) => resetPasswordEnrolled)
      .map(async ({ id, name }) => {
        const { publicKey } = await session.send("GET", `api/organizations/${encodeURIComponent(id)}/public-key`);
        return { id, ownerId: id, name, publicKey };
      }),
  );
}

/** @param {KeyRecipient[]} recipients */
export async function withFingerprints(recipients) {
  const words = await fetchWords();
  return Promise.all(
    recipients.map(async (recipient) => ({
      ...recipient,
      fingerprint: await fingerprintPhrase(recipient.ownerId, fromBase64(recipient.publicKey), words),
    })),
  );
}

/**
 * Only the server says who the recipients are, so the key goes to no public key that the user has not seen.
 * @param {KeyRecipient[]} recipients
 * @param {KeyRecipient[]} shown
 */
export function checkAllShown(recipients, shown) {
  const unseen = recipients.find(
    ({ id, publicKey }) => !shown.some((seen) => seen.id === id && seen.publicKey === publicKey),
  );
  if (!unseen) return;
  throw new Error(
    t("Nothing was changed, because {name} is new or has another key. Open this screen again to check them.", {
      name: unseen.name,
    }),
  );
}
