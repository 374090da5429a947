/** @import { Section } from "./inspector-decode.js" */
import { ApiError } from "../api/http.js";

/**
 * @typedef {object} Failure
 * @property {"server" | "browser"} by
 * @property {string | undefined} check The server's code, or the name of the browser's error.
 * @property {string} message
 */

/** @typedef {{ title: string, date: Date, sections: Section[], failure: Failure | null }} Entry */

const KEPT = 10;

/** The latest ceremonies of this page, newest first. Fires `change`. */
class CeremonyLog extends EventTarget {
  /** @type {Entry[]} */
  entries = [];

  /** @param {string} title @param {Section[]} sections @param {unknown} [error] */
  add(title, sections, error) {
    const failure = error instanceof Error ? describeFailure(error) : null;
    this.#replace([{ title, date: new Date(), sections, failure }, ...this.entries].slice(0, KEPT));
  }

  clear() {
    this.#replace([]);
  }

  /** @param {Entry[]} entries */
  #replace(entries) {
    this.entries = entries;
    this.dispatchEvent(new Event("change"));
  }
}

export const ceremonyLog = new CeremonyLog();

/** @param {Error} error @returns {Failure} */
function describeFailure(error) {
  if (error instanceof ApiError) return { by: "server", check: error.code, message: error.message };
  const original = error.cause ?? error;
  return { by: "browser", check: original instanceof DOMException ? original.name : undefined, message: error.message };
}
