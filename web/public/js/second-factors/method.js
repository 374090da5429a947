/** @import { Session } from "../session/session.js" */

/** One provider's set-up on the server. It fires `change` when that has changed. */
export class Method extends EventTarget {
  #session;
  #route;
  #proof;

  /**
   * @param {Session} session
   * @param {string} route The provider's name in Bitwarden's routes.
   * @param {object} proof
   */
  static async open(session, route, proof) {
    return new Method(session, route, await session.send("POST", `api/two-factor/get-${route}`, proof), proof);
  }

  /** @param {Session} session @param {string} route @param {any} state @param {object} proof */
  constructor(session, route, state, proof) {
    super();
    this.#session = session;
    this.#route = route;
    this.#proof = proof;
    /** The server's description: `enabled`, `problem` (why it cannot be set up) and the provider's own fields. */
    this.state = state;
  }

  /** @param {object} settings */
  async save(settings) {
    this.#changeTo(await this.send("PUT", this.#route, settings));
  }

  async turnOff() {
    await this.send("DELETE", this.#route);
    // Fetched again, so that an authenticator app that is set up next gets a new key.
    this.#changeTo(await this.send("POST", `get-${this.#route}`));
  }

  /** @param {string} verb @param {string} route @param {object} [body] */
  send(verb, route, body) {
    return this.#session.send(verb, `api/two-factor/${route}`, { ...this.#proof, ...body });
  }

  /** @param {any} state */
  #changeTo(state) {
    this.state = state;
    this.dispatchEvent(new Event("change"));
  }
}
