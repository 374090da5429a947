// What contains items: folders, organizations and their collections.

/** @import { Session } from "../session/session.js" */
/** @import { SymmetricKey } from "../crypto/symmetric-key.js" */
/** @import { UserKey } from "../crypto/user-key.js" */
import { t } from "../i18n/i18n.js";

/** @typedef {{ id: string, name: string, readable: boolean }} Folder */
/**
 * @typedef {Folder & { organizationId: string, readOnly: boolean, hidePasswords: boolean, manage: boolean }} Collection
 */

/**
 * The profile's entry for an organization. Its key is null if this account cannot open it.
 * @typedef {{ id: string, name: string, type: number, key: UserKey | null } & Record<string, any>} Organization
 */

const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });

/** @param {{ name: string }} a @param {{ name: string }} b */
export const byName = (a, b) => collator.compare(a.name, b.name);

/** @param {Session} session @param {any} sync The answer of `api/sync`. */
export async function decryptContainers(session, { profile, folders, collections }) {
  /** @type {Organization[]} */
  const organizations = await Promise.all(
    (profile.organizations ?? []).map(async (/** @type {any} */ organization) => ({
      ...organization,
      key: await session.keys.unwrap(organization.key).catch(() => null),
    })),
  );
  /** @param {Collection} collection */
  const keyOf = ({ organizationId }) => organizations.find(({ id }) => id === organizationId)?.key;
  return {
    organizations: organizations.sort(byName),
    folders: await decryptNames(/** @type {Folder[]} */ (folders), () => session.userKey),
    collections: await decryptNames(/** @type {Collection[]} */ (collections), keyOf),
  };
}

/**
 * @template {Folder} Named
 * @param {Named[]} entries
 * @param {(entry: Named) => SymmetricKey | null | undefined} keyOf
 */
async function decryptNames(entries, keyOf) {
  const opened = entries.map(async (entry) => {
    const name = await keyOf(entry)
      ?.decryptText(entry.name)
      .catch(() => undefined);
    return { ...entry, name: name ?? t("Unreadable name"), readable: name !== undefined };
  });
  return (await Promise.all(opened)).sort(byName);
}

/**
 * Puts “Work/Mail” under “Work”, if there is such an entry.
 * @template {Folder} Named
 * @param {Named[]} entries
 * @returns {{ entry: Named, label: string, depth: number }[]} Each followed by those under it.
 */
export function nest(entries) {
  const named = new Map(entries.map((entry) => [entry.name, entry]));
  /** @type {Map<Named | undefined, Named[]>} */
  const children = new Map();
  for (const entry of entries) {
    const parts = entry.name.split("/");
    const above = parts.slice(1).map((_, count) => named.get(parts.slice(0, count + 1).join("/")));
    const parent = above.findLast(Boolean);
    children.set(parent, [...(children.get(parent) ?? []), entry]);
  }
  /**
   * @param {Named | undefined} parent
   * @param {number} depth
   * @returns {{ entry: Named, label: string, depth: number }[]}
   */
  const under = (parent, depth) =>
    (children.get(parent) ?? []).flatMap((entry) => [
      { entry, depth, label: (parent && entry.name.slice(parent.name.length + 1)) || entry.name },
      ...under(entry, depth + 1),
    ]);
  return under(undefined, 0);
}

/** An entry and those nested in it. @template {Folder} Named @param {Named} top @param {Named[]} entries */
export function withNested(top, entries) {
  return entries.filter(({ id, name }) => id === top.id || name.startsWith(`${top.name}/`));
}
