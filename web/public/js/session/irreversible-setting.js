/** @import { Proof } from "./confirm-identity.js" */
/** @import { Session } from "./session.js" */

import { button } from "../ui/buttons.js";
import { confirmDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { setting } from "../ui/settings-page.js";
import { afterIdentityCheck } from "./confirm-identity.js";

/**
 * A setting for what cannot be undone: it asks who the user is, and then whether they mean it.
 * @param {Session} session
 * @param {{ title: string, text: string, purpose: string, question: string, consequence: string }} words
 * @param {(proof: Proof) => Promise<unknown>} act
 */
export function irreversibleSetting(session, { title, text, purpose, question, consequence }, act) {
  const detail = h("div", { class: "setting-result" });

  /** @param {Proof} proof */
  async function ask(proof) {
    await confirmDialog({
      title: question,
      text: consequence,
      submit: title,
      danger: true,
      onSubmit: () => act(proof),
    });
    start.focus();
    return null;
  }

  const start = button(title, () => afterIdentityCheck(detail, session, purpose, ask), { kind: "danger" });
  return setting(title, text, start, detail);
}
