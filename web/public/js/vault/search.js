/** @import { Item } from "./item.js" */
/** @import { Vault } from "./vault.js" */
import { letEventsRun, mapInBatches } from "./batches.js";
import { CARD, IDENTITY, LOGIN, SSH_KEY } from "./item-types.js";
import { websiteLink } from "./website-link.js";

/**
 * @typedef {object} Entry
 * @property {Item} item
 * @property {string} name Folded.
 * @property {string} text Folded. It is the name alone until the item has been read.
 * @property {Promise<string>} [subtitle]
 */

/** @type {WeakMap<Vault, SearchIndex>} */
const indexes = new WeakMap();

/** @param {Vault} vault */
export function searchIndexOf(vault) {
  const index = indexes.get(vault) ?? new SearchIndex(vault);
  indexes.set(vault, index);
  return index;
}

/**
 * Names can be searched at once. The rest is decrypted for the rows on the screen first, and then for all.
 * Fires `progress` as it does.
 */
export class SearchIndex extends EventTarget {
  /** @type {Map<string, Entry>} */
  #entries = new Map();
  #runs = 0;
  #vault;

  /** @param {Pick<Vault, "items" | "signal">} vault */
  constructor(vault) {
    super();
    this.#vault = vault;
  }

  get complete() {
    return this.#runs === 0;
  }

  /** Reads the items that are new or changed, and forgets those that are gone. */
  async update() {
    const { items, signal } = this.#vault;
    this.#entries = new Map(items.map((item) => [item.cipher.id, this.#entry(item)]));
    const unread = [...this.#entries.values()].filter((entry) => !entry.subtitle);
    if (unread.length === 0) return;
    const onProgress = () => void this.dispatchEvent(new Event("progress"));
    this.#runs++;
    await letEventsRun(); // The rows in sight ask first.
    await mapInBatches(unread, (entry) => read(entry), { signal, onProgress }).catch(() => {}); // The vault was locked.
    this.#runs--;
    onProgress();
  }

  /** @param {Item} item */
  subtitle(item) {
    return read(this.#entry(item));
  }

  /**
   * The items that hold every word, those that hold them in their name first.
   * @param {Item[]} items
   * @param {string} query
   */
  search(items, query) {
    const words = normalizeForSearch(query).split(/\s+/).filter(Boolean);
    if (words.length === 0) return items;
    const named = [];
    const others = [];
    for (const item of items) {
      const { name, text } = this.#entry(item);
      if (!words.every((word) => text.includes(word))) continue;
      if (words.every((word) => name.includes(word))) named.push(item);
      else others.push(item);
    }
    return named.concat(others);
  }

  /** @param {Item} item @returns {Entry} */
  #entry(item) {
    const known = this.#entries.get(item.cipher.id);
    if (known?.item.key === item.key && known.item.cipher.revisionDate === item.cipher.revisionDate) return known;
    const name = normalizeForSearch(item.name);
    const entry = { item, name, text: name };
    this.#entries.set(item.cipher.id, entry);
    return entry;
  }
}

/** @param {Entry} entry */
function read(entry) {
  entry.subtitle ??= summarize(entry.item).then(
    ([subtitle, ...rest]) => {
      entry.text = normalizeForSearch([entry.name, subtitle, ...rest].join("\n"));
      return subtitle;
    },
    () => "", // The damage is shown when the item is opened.
  );
  return entry.subtitle;
}

/** @param {Item} item @returns {Promise<string[]>} Its subtitle, and what else it is found by. No secrets. */
async function summarize({ cipher, key }) {
  if (!key) return [""];
  /** @param {(string | null | undefined)[]} fields */
  const open = (...fields) => Promise.all(fields.map((encrypted) => key.decryptText(encrypted)));
  const { type, login, card, identity, sshKey } = cipher;
  const notes = cipher.reprompt ? null : cipher.notes;
  if (type === LOGIN) {
    const [username, text, ...uris] = await open(login?.username, notes, ...(login?.uris ?? []).map(({ uri }) => uri));
    return [username || websiteLink(uris[0] ?? "")?.host || "", text, ...uris];
  }
  if (type === CARD) {
    const [brand, number, ...rest] = await open(card?.brand, card?.number, card?.cardholderName, notes);
    const digits = cipher.viewPassword === false ? "" : number.replace(/\D/g, "");
    return [[brand, digits.length > 8 && `•••• ${digits.slice(-4)}`].filter(Boolean).join(" "), ...rest];
  }
  if (type === IDENTITY) {
    const [first, last, ...rest] = await open(identity?.firstName, identity?.lastName, identity?.email, notes);
    return [`${first} ${last}`.trim(), ...rest];
  }
  return open(type === SSH_KEY ? sshKey?.keyFingerprint : null, notes);
}

/** Search ignores case and accents. @param {string} text */
export function normalizeForSearch(text) {
  return text
    .normalize("NFKD")
    .replace(/\p{Mark}/gu, "")
    .toLowerCase();
}
