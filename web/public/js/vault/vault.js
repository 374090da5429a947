/** @import { Session } from "../session/session.js" */
/** @import { Collection, Folder, Organization } from "./containers.js" */
/** @import { Cipher, Item } from "./item.js" */
import { t } from "../i18n/i18n.js";
import { mapInBatches } from "./batches.js";
import { byName, decryptContainers } from "./containers.js";
import { followChanges } from "./follow-changes.js";
import { decryptItemName } from "./item.js";
import { hasSameName, NameCache } from "./name-cache.js";

/**
 * When a vault that is slow to decrypt is first shown. Each later wait doubles, since a preview sorts, and moves rows.
 */
const PREVIEW_MS = 300;

/** @type {WeakMap<Session, Vault>} */
const vaults = new WeakMap();
/** @type {WeakMap<Session, NameCache>} */
const nameCaches = new WeakMap();

/** The vault that all screens of an unlocked session share. Locking drops it. @param {Session} session */
export function vaultOf(session) {
  if (session.locked) throw new Error(t("The vault is locked."));
  let vault = vaults.get(session);
  if (!vault) {
    const locked = new AbortController();
    const names = nameCaches.get(session) ?? new NameCache();
    nameCaches.set(session, names);
    vault = new Vault(session, locked.signal, names);
    vaults.set(session, vault);
    followChanges(vault);
    const drop = () => {
      vaults.delete(session);
      locked.abort(new Error(t("The vault is locked.")));
    };
    session.addEventListener("lockchange", drop, { signal: locked.signal });
  }
  return vault;
}

/**
 * What the server holds for a user, with names decrypted. Fires `change` when any of it does.
 * A slow first sync fires `preview` while `items` is still growing and `raw` is null.
 */
export class Vault extends EventTarget {
  /** Sorted by name, trash and archive included. @type {Item[]} */
  items = [];
  /** @type {Folder[]} */
  folders = [];
  /** @type {Collection[]} */
  collections = [];
  /** @type {Organization[]} */
  organizations = [];
  /** @type {{ organizationId: string, type: number, enabled: boolean, data: any }[]} */
  policies = [];
  /** The last answer of `api/sync` without its items, or null before the first. @type {any} */
  raw = null;

  /** @type {Map<string, Item>} */
  #byId = new Map();
  /** @type {Promise<unknown>} */
  #lastUpdate = Promise.resolve();
  /** @type {Promise<void> | null} */
  #waitingSync = null;
  /** @type {Promise<void> | null} */
  #firstSync = null;
  #names;

  /**
   * @param {Session} session
   * @param {AbortSignal} signal Aborts when the session is locked.
   * @param {NameCache} names
   */
  constructor(session, signal, names) {
    super();
    this.#names = names;
    this.session = session;
    this.signal = signal;
  }

  /** Loads the vault, unless that has been done. */
  async ready() {
    if (this.raw) return this;
    this.#firstSync ??= this.sync().finally(() => {
      this.#firstSync = null;
    });
    await this.#firstSync;
    return this;
  }

  /** Fetches everything again. Only what has changed is decrypted again. */
  sync() {
    this.#waitingSync ??= this.#update(async () => {
      this.#waitingSync = null;
      const { ciphers, ...raw } = await this.session.send("GET", "api/sync?excludeDomains=true");
      const containers = { ...(await decryptContainers(this.session, raw)), policies: raw.policies ?? [] };
      if (!this.raw) Object.assign(this, containers); // A preview obeys the policies too.
      const items = await this.#open(ciphers, containers.organizations);
      Object.assign(this, containers, { raw });
      return items;
    });
    return this.#waitingSync;
  }

  /** @param {string} id */
  find(id) {
    return this.#byId.get(id);
  }

  /** The key of an organization's items or, without one, of the user's own. @param {string | null} [organizationId] */
  keyFor(organizationId) {
    const key = this.#ownerKey(organizationId, this.organizations);
    if (!key) throw new Error(t("This account does not have the organization's key."));
    return key;
  }

  /** Adds or replaces items, as the server has returned them. @param {Cipher[]} ciphers */
  putItems(ciphers) {
    return this.#update(async () => {
      const items = await this.#open(ciphers, this.organizations);
      return [...this.#without(ciphers.map(({ id }) => id)), ...items];
    });
  }

  /** Drops items that the server has deleted. @param {string[]} ids */
  removeItems(ids) {
    return this.#update(async () => this.#without(ids));
  }

  /** @param {() => unknown} listener @param {AbortSignal} signal */
  onChange(listener, signal) {
    this.addEventListener("change", listener, { signal });
  }

  /** One at a time, or a slow sync could undo a later save. @param {() => Promise<Item[]>} nextItems */
  #update(nextItems) {
    const update = this.#lastUpdate.then(async () => {
      this.#publish(await nextItems(), "change");
      if (!this.signal.aborted) this.#names.store(this.items, this.session.userKey);
    });
    this.#lastUpdate = update.catch(() => {}); // The caller reports it.
    return update;
  }

  /** @param {Item[]} items @param {"change" | "preview"} event */
  #publish(items, event) {
    this.signal.throwIfAborted();
    this.items = [...items.sort((a, b) => byName(a, b) || (a.cipher.id < b.cipher.id ? -1 : 1))];
    this.#byId = new Map(items.map((item) => [item.cipher.id, item]));
    this.dispatchEvent(new Event(event));
  }

  /**
   * Decrypts only the names that it has not seen before.
   * @param {Cipher[]} ciphers
   * @param {Organization[]} organizations
   */
  async #open(ciphers, organizations) {
    const lookUp = this.raw ? undefined : await this.#names.lookUp(this.session.userKey);
    /** @param {Cipher} cipher */
    const ownerKey = (cipher) => this.#ownerKey(cipher.organizationId, organizations);
    /** @type {Item[]} */
    const items = [];
    const unseen = [];
    for (const cipher of ciphers) {
      const item = this.#reuse(cipher) ?? lookUp?.(cipher, ownerKey(cipher));
      if (item) items.push(item);
      else unseen.push(cipher);
    }

    let wait = PREVIEW_MS;
    let due = performance.now() + wait;
    const onProgress = () => {
      if (this.raw || performance.now() < due) return;
      this.#publish(items, "preview");
      wait *= 2;
      due = performance.now() + wait;
    };
    /** @param {Cipher} cipher */
    const open = async (cipher) => items.push(await decryptItemName(cipher, ownerKey(cipher)));
    await mapInBatches(unseen, open, { signal: this.signal, onProgress });
    return items;
  }

  /** @param {Cipher} cipher */
  #reuse(cipher) {
    const known = this.find(cipher.id);
    if (!known?.key || !hasSameName(known.cipher, cipher)) return undefined;
    return stateOf(known.cipher) === stateOf(cipher) ? known : { ...known, cipher };
  }

  /** @param {string | null | undefined} organizationId @param {Organization[]} organizations */
  #ownerKey(organizationId, organizations) {
    return organizationId ? organizations.find(({ id }) => id === organizationId)?.key : this.session.userKey;
  }

  /** @param {string[]} ids */
  #without(ids) {
    const dropped = new Set(ids);
    return this.items.filter(({ cipher }) => !dropped.has(cipher.id));
  }
}

/**
 * Its revision, and all that can change without one. An item that keeps it stays the same object.
 * @param {Cipher} cipher
 */
function stateOf(cipher) {
  const { revisionDate, folderId, favorite, deletedDate, archivedDate, collectionIds, attachments } = cipher;
  const rights = [cipher.edit, cipher.viewPassword, cipher.permissions];
  const files = attachments?.map(({ id }) => id);
  return JSON.stringify([revisionDate, folderId, favorite, deletedDate, archivedDate, collectionIds, rights, files]);
}
