/** @import { Session } from "../session/session.js" */
/** @import { UserKey } from "../crypto/user-key.js" */
/** @import { Cipher } from "../vault/item.js" */
import { t } from "../i18n/i18n.js";
import { toast } from "../ui/feedback.js";
import { mapInBatches } from "../vault/batches.js";
import { byName } from "../vault/containers.js";
import { decryptItemName } from "../vault/item.js";
import { vaultOf } from "../vault/vault.js";

/**
 * An organization, with the user's membership in it.
 * @typedef {{ id: string, name: string, type: number } & Record<string, any>} Organization
 */
/** @typedef {{ readOnly: boolean, hidePasswords: boolean, manage: boolean }} Level */
/** Its id is the other end's: a collection's, a member's or a group's. @typedef {Level & { id: string }} Grant */
/** @typedef {{ id: string, name: string, externalId: string | null }} Named */
/** @typedef {Named & { collections: Grant[] }} Group */
/**
 * @typedef {Named & Level & { readable: boolean, assigned: boolean, unmanaged: boolean, users: Grant[], groups: Grant[]
 *   }} Collection
 */
/**
 * @typedef {{ id: string, userId: string | null, name: string | null, email: string, type: number, status: number }}
 *   Person
 */

/**
 * @typedef {object} MemberDetails
 * @property {Record<string, boolean>} permissions
 * @property {Grant[]} collections
 * @property {string[]} groups
 * @property {boolean} resetPasswordEnrolled
 * @property {boolean} twoFactorEnabled
 */

/** @typedef {Person & MemberDetails} Member */

/**
 * The state that is kept when a screen is redrawn.
 * @typedef {{ search: string, filter: number, reload: () => Promise<void> }} View
 */

/** @param {string} id */
export const organizationPath = (id) => `api/organizations/${encodeURIComponent(id)}`;

/** Brings the user's own vault up to date. Its screen reports a failure. @param {Session} session */
export function syncOwnVault(session) {
  return vaultOf(session)
    .sync()
    .catch(() => {});
}

/** One organization, as the user may see and change it. */
export class Portal {
  /** @param {Session} session @param {Organization} organization @param {UserKey} key @param {View} view */
  constructor(session, organization, key, view) {
    this.session = session;
    this.organization = organization;
    this.key = key;
    this.view = view;
  }

  /** @param {string} method @param {string} path Below the organization's. @param {object} [body] */
  send(method, path, body) {
    return this.session.send(method, organizationPath(this.organization.id) + path, body);
  }

  /** @param {string} path @returns {Promise<any[]>} */
  async list(path) {
    return (await this.send("GET", path)).data;
  }

  /** Ends a change: redraws the screen, and says what was done. @param {string} message */
  async changed(message) {
    syncOwnVault(this.session);
    await this.view.reload();
    if (!this.session.locked) toast(message);
  }

  /** @returns {Promise<Person[]>} */
  people() {
    return this.list("/users/mini-details");
  }

  /** @returns {Promise<Named[]>} */
  groups() {
    return this.list("/groups");
  }

  /** @returns {Promise<Collection[]>} */
  async collections() {
    const opened = await mapInBatches(await this.list("/collections/details"), async (collection) => {
      const name = await this.key.decryptText(collection.name).catch(() => undefined);
      return { ...collection, name: name ?? t("Unreadable name"), readable: name !== undefined };
    });
    return opened.sort(byName);
  }

  /** All of the organization's, whether or not they are in the user's own vault. */
  async items() {
    /** @type {{ data: Cipher[] }} */
    const { data } = await this.session.send(
      "GET",
      `api/ciphers/organization-details?organizationId=${this.organization.id}`,
    );
    return (await mapInBatches(data, (cipher) => decryptItemName(cipher, this.key))).sort(byName);
  }
}
