/** @import { Session } from "../session/session.js" */
/** @import { Item } from "../vault/item.js" */

import { t } from "../i18n/i18n.js";
import { confirmIdentity } from "../session/confirm-identity.js";
import { showDialog } from "../ui/dialog.js";

/**
 * Guards items that ask for the master password again. A passkey works too. A confirmation lasts while its item is
 * open.
 */
export class Reprompt {
  #session;
  #openId = "";
  #passed = false;

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
  }

  /** @param {string} id @param {boolean} [passed] For an item that the user has just written. */
  noteOpen(id, passed = false) {
    this.#passed = passed || (this.#passed && id === this.#openId);
    this.#openId = id;
  }

  /** @param {Item} item */
  guards({ cipher, key }) {
    return Boolean(key && cipher.reprompt) && !(this.#passed && cipher.id === this.#openId);
  }

  /** @param {Item[]} items @param {() => unknown} onPass */
  card(items, onPass) {
    return confirmIdentity(this.#session, t("to use a protected item"), () => {
      if (items.some(({ cipher }) => cipher.id === this.#openId)) this.#passed = true;
      return onPass();
    });
  }

  /** Asks in a dialog, if any of the items wants it. @param {Item[]} items */
  async pass(items) {
    if (!items.some((item) => this.guards(item))) return true;
    const card = this.card(items, () => card.closest("dialog")?.close("submitted"));
    card.classList.remove("card");
    card.querySelector(".emblem")?.remove();
    return showDialog({ title: t("Protected item") }, card);
  }
}
