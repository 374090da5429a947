/** @import { Session } from "../account/session.js" */
/** @import { Cipher, Item } from "./login-item.js" */
/** @import { LoginChanges } from "./login-request.js" */
import { ApiError } from "../api/http.js";
import { openItem } from "./login-item.js";
import { editLoginRequest, newLoginRequest } from "./login-request.js";

const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });

/** Another device saved the item first. */
export class StaleEditError extends Error {
  /** @param {Item} latest */
  constructor(latest) {
    super(
      "This login was changed on another device. Your changes are still here, and the other fields now show the newer version. Save again to keep them.",
    );
    this.latest = latest;
  }
}

/** The user's items, sorted by name. Fires `change` when they do. */
export class Vault extends EventTarget {
  #session;
  /** @type {{ item: Item, searchText: string }[]} */
  #entries = [];

  /** @param {Session} session */
  constructor(session) {
    super();
    this.#session = session;
  }

  async load() {
    /** @type {{ ciphers: Cipher[] }} */
    const { ciphers } = await this.#session.send("GET", "api/sync?excludeDomains=true");
    const items = await Promise.all(ciphers.map((cipher) => openItem(cipher, this.#session.userKey)));
    this.#replace(items.map(index));
  }

  /**
   * The items, outside trash and archive, whose name, username or websites hold every word of the query.
   * @param {string} query
   */
  search(query) {
    const words = fold(query).split(/\s+/);
    return this.#entries
      .filter(({ item, searchText }) => isActive(item) && words.every((word) => searchText.includes(word)))
      .map(({ item }) => item);
  }

  /** @param {string} id */
  find(id) {
    return this.#entries.find(({ item }) => item.cipher.id === id && isActive(item))?.item;
  }

  /** @param {LoginChanges} changes */
  async addLogin(changes) {
    return this.#save("POST", "api/ciphers", await newLoginRequest(changes, this.#session.userKey));
  }

  /** @param {Item} item @param {LoginChanges} changes */
  async editLogin(item, changes) {
    const path = `api/ciphers/${encodeURIComponent(item.cipher.id)}`;
    try {
      return await this.#save("PUT", path, await editLoginRequest(item, changes));
    } catch (error) {
      if (!(error instanceof ApiError && error.message.includes("out of date"))) throw error;
      throw new StaleEditError(await this.#keep(await this.#session.send("GET", path)));
    }
  }

  /** @param {string} method @param {string} path @param {object} request */
  async #save(method, path, request) {
    return this.#keep(await this.#session.send(method, path, { ...request, encryptedFor: this.#session.userId }));
  }

  /** @param {Cipher} cipher */
  async #keep(cipher) {
    const item = await openItem(cipher, this.#session.userKey);
    this.#replace([...this.#entries.filter((entry) => entry.item.cipher.id !== cipher.id), index(item)]);
    return item;
  }

  /** @param {{ item: Item, searchText: string }[]} entries */
  #replace(entries) {
    this.#entries = entries.sort((a, b) => collator.compare(a.item.name, b.item.name));
    this.dispatchEvent(new Event("change"));
  }
}

/** @param {Item} item */
function isActive({ cipher }) {
  return !cipher.deletedDate && !cipher.archivedDate;
}

/** @param {Item} item */
function index(item) {
  return { item, searchText: fold([item.name, item.username, ...item.websites.map(({ text }) => text)].join("\n")) };
}

/** Search ignores case and accents. @param {string} text */
function fold(text) {
  return text
    .normalize("NFKD")
    .replace(/\p{Mark}/gu, "")
    .toLowerCase();
}
