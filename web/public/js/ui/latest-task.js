/** Lets only the latest task run. `next` aborts the previous task's signal. `lifetime` aborts them all. */
export class LatestTask {
  #current = new AbortController();
  #lifetime;

  /** @param {AbortSignal} lifetime */
  constructor(lifetime) {
    this.#lifetime = lifetime;
    lifetime.addEventListener("abort", () => this.#current.abort());
  }

  next() {
    this.#current.abort();
    this.#current = new AbortController();
    return this.#lifetime.aborted ? this.#lifetime : this.#current.signal;
  }
}
