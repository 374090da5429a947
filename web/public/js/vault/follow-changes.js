/** @import { Vault } from "./vault.js" */
import { Live, onLive } from "../live/live.js";

const ONE_ITEM = [Live.itemCreated, Live.itemUpdated];
const ITEM_GONE = [Live.itemDeleted, Live.loginDeleted];
const ANYTHING = [
  Live.folderCreated,
  Live.folderUpdated,
  Live.folderDeleted,
  Live.itemsChanged,
  Live.vaultChanged,
  Live.settingsChanged,
  Live.organizationKeysChanged,
  Live.organizationsChanged,
  Live.organizationStatusChanged,
  Live.collectionSettingChanged,
  Live.policyChanged,
];
/** Notifications that come within this time are answered together. */
const GATHER_MS = 150;
const RETRY_MS = 15_000;
/** Past this, one sync is cheaper than fetching each item. */
const MOST_SINGLE_ITEMS = 10;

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
  function fetchSoon(id, delay = GATHER_MS) {
    if (id) changed.add(id);
    else needsSync = true;
    clearTimeout(timer);
    timer = setTimeout(() => signal.aborted || catchUp().catch(() => fetchSoon(undefined, RETRY_MS)), delay);
  }

  async function catchUp() {
    const ids = [...changed];
    const everything = needsSync || !vault.raw || ids.length > MOST_SINGLE_ITEMS;
    changed.clear();
    needsSync = false;
    if (everything) return vault.sync();
    const fetched = ids.map((id) => session.send("GET", `api/ciphers/${encodeURIComponent(id)}/details`));
    // An item that is refused has been deleted or taken away since, which a sync will show.
    return Promise.all(fetched).then(
      (ciphers) => vault.keep(ciphers),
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
    vault.forget([Id]).catch(() => {}); // It fails only once the vault is locked.
  }

  onLive(session, ONE_ITEM, ({ Id }) => fetchSoon(Id), signal);
  onLive(session, ITEM_GONE, drop, signal);
  onLive(session, ANYTHING, () => fetchSoon(), signal);
  onLive(session, [Live.connected], checkForMissed, signal);
}
