// What items are filed under: folders, organizations and their collections.

/** @import { Session } from "../account/session.js" */
/** @import { SymmetricKey } from "../crypto/symmetric-key.js" */
import { decryptWith } from "../crypto/key-pair.js";
import { UserKey } from "../crypto/user-key.js";
import { t } from "../i18n/i18n.js";

/** @typedef {{ id: string, name: string, readable: boolean }} Folder */
/** @typedef {Folder & { organizationId: string, readOnly: boolean, hidePasswords: boolean, manage: boolean }} Collection */

/**
 * The profile's entry for an organization. Its key is null if this account cannot open it.
 * @typedef {{ id: string, name: string, type: number, key: UserKey | null } & Record<string, any>} Organization
 */

const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });

/** @param {{ name: string }} a @param {{ name: string }} b */
export const byName = (a, b) => collator.compare(a.name, b.name);

/** @param {Session} session @param {any} sync The answer of `api/sync`. */
export async function openDirectory(session, { profile, folders, collections }) {
  /** @type {Organization[]} */
  const organizations = await Promise.all(
    (profile.organizations ?? []).map(async (/** @type {any} */ organization) => ({
      ...organization,
      key: await openOrganizationKey(session, profile, organization.key).catch(() => null),
    })),
  );
  /** @param {Collection} collection */
  const keyOf = ({ organizationId }) => organizations.find(({ id }) => id === organizationId)?.key;
  return {
    organizations: organizations.sort(byName),
    folders: await openNames(/** @type {Folder[]} */ (folders), () => session.userKey),
    collections: await openNames(/** @type {Collection[]} */ (collections), keyOf),
  };
}

/** @param {Session} session @param {any} profile @param {string} sealed */
async function openOrganizationKey(session, profile, sealed) {
  return UserKey.import(await decryptWith(await session.userKey.decrypt(profile.privateKey), sealed));
}

/**
 * @template {Folder} Named
 * @param {Named[]} entries
 * @param {(entry: Named) => SymmetricKey | null | undefined} keyOf
 */
async function openNames(entries, keyOf) {
  const opened = entries.map(async (entry) => {
    const name = await keyOf(entry)
      ?.decryptText(entry.name)
      .catch(() => undefined);
    return { ...entry, name: name ?? t("Unreadable name"), readable: name !== undefined };
  });
  return (await Promise.all(opened)).sort(byName);
}
