import { phrase, t } from "../i18n/i18n.js";

/**
 * @typedef {object} LogEntry
 * @property {number} type
 * @property {string} name For programs.
 * @property {string} date
 * @property {string | null} actorEmail
 * @property {string | null} detail
 * @property {string | null} ipAddress
 * @property {number | null} deviceType
 * @property {boolean} reported
 * @property {string | null} cipherId
 * @property {string | null} collectionId
 * @property {string | null} groupId
 * @property {string | null} organizationUserId
 */

const POLICY_SAVED = 1700;

/** @type {Record<number, string>} */
const SENTENCES = {
  1000: phrase("Logged in."),
  1001: phrase("Changed their master password."),
  1002: phrase("Added or changed a second factor."),
  1003: phrase("Removed a second factor."),
  1004: phrase("Used their recovery code."),
  1005: phrase("A login failed: wrong password."),
  1006: phrase("A login failed: wrong second factor."),
  1007: phrase("Exported their own vault."),
  1008: phrase("Replaced their temporary password."),
  1100: phrase("Created the item {name}."),
  1101: phrase("Edited the item {name}."),
  1102: phrase("Deleted the item {name} permanently."),
  1103: phrase("Attached a file to {name}."),
  1104: phrase("Deleted an attachment of {name}."),
  1105: phrase("Moved {name} to the organization."),
  1106: phrase("Changed the collections of {name}."),
  1107: phrase("Viewed the item {name}."),
  1108: phrase("Revealed the password of {name}."),
  1111: phrase("Copied the password of {name}."),
  1114: phrase("Filled in a form with {name}."),
  1115: phrase("Moved {name} to the trash."),
  1116: phrase("Restored the item {name}."),
  1300: phrase("Created the collection {name}."),
  1301: phrase("Edited the collection {name}."),
  1302: phrase("Deleted the collection {name}."),
  1400: phrase("Created the group {name}."),
  1401: phrase("Edited the group {name}."),
  1402: phrase("Deleted the group {name}."),
  1500: phrase("Invited {name}."),
  1501: phrase("Confirmed {name}."),
  1502: phrase("Edited the member {name}."),
  1503: phrase("Removed {name} from the organization."),
  1504: phrase("Changed the groups of {name}."),
  1505: phrase("Unlinked single sign-on for {name}."),
  1506: phrase("Enrolled in account recovery."),
  1507: phrase("Withdrew from account recovery."),
  1508: phrase("Recovered the account of {name}."),
  1510: phrase("Logged in with single sign-on for the first time."),
  1511: phrase("Revoked the access of {name}."),
  1512: phrase("Restored the access of {name}."),
  1515: phrase("The account of {name} was deleted."),
  1516: phrase("Left the organization."),
  1519: phrase("Reset the two-step login of {name}."),
  1520: phrase("{name} was revoked for not having the required second factor."),
  1521: phrase("{name} was revoked for being in another organization."),
  1599: phrase("Accepted the invitation."),
  1600: phrase("Changed the organization's settings."),
  1601: phrase("Deleted all of the organization's items."),
  1602: phrase("Exported the organization's items."),
};

/** @param {number} first @param {number} last */
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

/** @type {[label: string, types: number[]][]} */
export const EVENT_KINDS = [
  [phrase("All events"), []],
  [phrase("Logins and accounts"), range(1000, 1008)],
  [phrase("Failed logins"), [1005, 1006]],
  [phrase("Changes to items"), [...range(1100, 1106), 1115, 1116]],
  [phrase("Use of items"), [...range(1107, 1114), ...range(1117, 1132)]],
  [phrase("Collections and groups"), [...range(1300, 1302), ...range(1400, 1402)]],
  [phrase("Members"), [...range(1500, 1521), 1599]],
  [phrase("Policies and settings"), [1600, 1601, POLICY_SAVED]],
  [phrase("Exports"), [1007, 1602]],
];

/** @param {LogEntry} entry @param {Map<string, string>} names Of what still exists, by id. */
export function sentenceFor(entry, names) {
  const { type, detail, organizationUserId } = entry;
  if (type === POLICY_SAVED) {
    const [, policy = "", state] = detail?.match(/^(.*): (on|off)$/) ?? [];
    const values = { name: t(policy) };
    return state === "on"
      ? t("Saved the policy “{name}”, turned on.", values)
      : t("Saved the policy “{name}”, turned off.", values);
  }
  const id = entry.cipherId ?? entry.collectionId ?? entry.groupId ?? organizationUserId ?? "";
  // An entry about a member keeps their address, which outlives the membership.
  const address = organizationUserId && detail?.includes("@") ? detail : undefined;
  const known = names.get(id);
  const displayName = known && !organizationUserId ? `“${known}”` : known;
  const name = address ?? displayName ?? `#${id.slice(0, 8)}`;
  if (SENTENCES[type]) return t(SENTENCES[type], { name });
  if (entry.name.endsWith("-shown")) return t("Revealed a secret of {name}.", { name });
  return entry.name.endsWith("-copied") ? t("Copied a secret of {name}.", { name }) : entry.name;
}
