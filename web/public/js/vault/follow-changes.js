/** @import { Vault } from "./vault.js" */
import { NotificationType, onNotification } from "../live/notifications.js";

const ONE_ITEM = [NotificationType.itemCreated, NotificationType.itemUpdated];
const ITEM_GONE = [NotificationType.itemDeleted, NotificationType.loginDeleted];
const ANYTHING = [
  NotificationType.folderCreated,
  NotificationType.folderUpdated,
  NotificationType.folderDeleted,
  NotificationType.itemsChanged,
  NotificationType.vaultChanged,
  NotificationType.settingsChanged,
  NotificationType.organizationKeysChanged,
  NotificationType.organizationsChanged,
  NotificationType.organizationStatusChanged,
  NotificationType.collectionSettingChanged,
  NotificationType.policyChanged,
];
/** Notifications that come within this time are answered together. */
const DEBOUNCE_MS = 150;
const RETRY_MS = 15_000;
/** Past this, one sync is cheaper than fetching each item. */
const MAX_SINGLE_ITEMS = 10;

/** Keeps a vault in step with what other devices save. @param {Vault} vault */
export function followChanges(vault) {
  const { session, signal } = vault;
  /** @type {Set<string>} */
  const changed = new Set();
  let needsSync = false;
  let timer = 0;

  /** @returns {Promise<number>} Not a number, and so equal to no other, if the server does not answer. */
  const fetchRevision = () => session.send("GET", "api/accounts/revision-date").catch(() => Number.NaN);
  let revisionSeen = fetchRevision();

  /** @param {string} [id] Without it, everything is fetched. */
  function fetchSoon(id, delay = DEBOUNCE_MS) {
    if (id) changed.add(id);
    else needsSync = true;
    clearTimeout(timer);
    timer = setTimeout(() => signal.aborted || catchUp().catch(() => fetchSoon(undefined, RETRY_MS)), delay);
  }

  async function catchUp() {
    const ids = [...changed];
    const everything = needsSync || !vault.raw || ids.length > MAX_SINGLE_ITEMS;
    changed.clear();
    needsSync = false;
    if (everything) return vault.sync();
    const fetched = ids.map((id) => session.send("GET", `api/ciphers/${encodeURIComponent(id)}/details`));
    // An item that is refused has been deleted or taken away since, which a sync will show.
    return Promise.all(fetched).then(
      (ciphers) => vault.putItems(ciphers),
      () => vault.sync(),
    );
  }

  async function checkForMissed() {
    const before = revisionSeen;
    revisionSeen = fetchRevision();
    if ((await before) !== (await revisionSeen)) fetchSoon();
  }

  /** @param {Record<string, any>} payload */
  function drop({ Id }) {
    changed.delete(Id);
    vault.removeItems([Id]).catch(() => {}); // It fails only once the vault is locked.
  }

  onNotification(session, ONE_ITEM, ({ Id }) => fetchSoon(Id), signal);
  onNotification(session, ITEM_GONE, drop, signal);
  onNotification(session, ANYTHING, () => fetchSoon(), signal);
  onNotification(session, [NotificationType.connected], checkForMissed, signal);
}
