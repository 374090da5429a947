/** @import { Session } from "./session.js" */
import { h } from "../ui/dom.js";
import { emblem } from "../ui/feedback.js";
import { field, form, input } from "../ui/form.js";

/** @typedef {{ masterPasswordHash: string } | { passkeyToken: string }} Proof To spread into request bodies. */

/**
 * The card that asks users to confirm who they are.
 * @param {Session} session
 * @param {string} purpose Ends the sentence "Enter your master password …", such as "to change your keys".
 * @param {(proof: Proof) => unknown} onProof Makes the first call with the proof. What it throws is shown in the card.
 * @returns {HTMLElement}
 */
export function confirmIdentity(session, purpose, onProof) {
  const password = input({ type: "password", autocomplete: "current-password", required: true, autofocus: true });
  const onSubmit = async () => onProof(await session.prove(password.value));
  return h(
    "section",
    { class: "card gate stack" },
    emblem("lock"),
    h(
      "header",
      {},
      h("h2", {}, "Confirm that it is you"),
      h("p", { class: "muted" }, `Enter your master password ${purpose}.`),
    ),
    form({ submit: "Continue", busy: "Checking…", onSubmit }, field("Master password", password)),
  );
}
