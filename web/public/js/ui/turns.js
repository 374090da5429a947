/** Hands out abort signals of which only the latest is live, and none once the screen is left. */
export class Turns {
  #current = new AbortController();
  #left;

  /** @param {AbortSignal} left */
  constructor(left) {
    this.#left = left;
    left.addEventListener("abort", () => this.#current.abort());
  }

  next() {
    this.#current.abort();
    this.#current = new AbortController();
    return this.#left.aborted ? this.#left : this.#current.signal;
  }
}
