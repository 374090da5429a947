/** @import { Session } from "../session/session.js" */

/** @type {WeakMap<Session, RecoveryState>} */
const states = new WeakMap();

/** Whether the account has a recovery code, which is known without showing it. It fires `change`. */
class RecoveryState extends EventTarget {
  #session;
  #latest = 0;

  /**
   * "unused" while two-step login is off, and "off" if the operator allows no code.
   * @type {"off" | "unused" | "missing" | "set"}
   */
  value = "unused";
  /** The user has put the reminder off until the next login. */
  postponed = false;

  /** @param {Session} session */
  constructor(session) {
    super();
    this.#session = session;
  }

  /** A failure only keeps the last value, because no screen depends on it. */
  async refresh() {
    const attempt = ++this.#latest;
    const reply = await this.#session.send("GET", "api/two-factor").catch(() => null);
    if (!reply || attempt !== this.#latest) return;
    this.value = reply.recoveryCode;
    this.dispatchEvent(new Event("change"));
  }
}

/** @param {Session} session */
export function recoveryStateOf(session) {
  let state = states.get(session);
  if (!state) {
    state = new RecoveryState(session);
    states.set(session, state);
    state.refresh();
  }
  return state;
}
