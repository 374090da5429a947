/** @import { MasterKey } from "../crypto/master-key.js" */
/** @import { Session } from "./session.js" */
import { t } from "../i18n/i18n.js";
import { fill, focusFirst, h } from "../ui/dom.js";
import { emblem } from "../ui/feedback.js";
import { field, form, input, orDivider } from "../ui/form.js";

/** @typedef {{ masterPasswordHash: string } | { passkeyToken: string }} Proof To spread into request bodies. */

/**
 * The card that asks users to confirm who they are, with the master password or a passkey.
 * @param {Session} session
 * @param {string} purpose Ends the sentence "This is needed …", such as "to change your keys".
 * @param {(proof: Proof, masterKey?: MasterKey) => unknown} onProof What it throws is shown in the card.
 * @returns {HTMLElement}
 */
export function confirmIdentity(session, purpose, onProof) {
  const passkeyFirst = session.prefersPasskey;
  const password = input({
    type: "password",
    autocomplete: "current-password",
    required: true,
    autofocus: !passkeyFirst,
  });

  async function withPassword() {
    const masterKey = await session.masterKeyFor(password.value);
    await onProof({ masterPasswordHash: masterKey.hash }, masterKey);
    password.value = "";
  }

  const byPassword = form(
    { submit: t("Continue"), busy: t("Checking…"), quiet: passkeyFirst, onSubmit: withPassword },
    field(t("Master password"), password),
  );
  const byPasskey = form({
    submit: t("Confirm with a passkey"),
    busy: t("Waiting for your passkey…"),
    icon: "passkey",
    quiet: !passkeyFirst,
    focusSubmit: passkeyFirst,
    onSubmit: async () => onProof((await session.verifyPasskey()).proof),
  });
  const card = h(
    "section",
    { class: "card gate stack" },
    emblem("lock"),
    h(
      "header",
      {},
      h("h2", {}, t("Confirm that it is you")),
      h("p", { class: "muted" }, t("This is needed {purpose}.", { purpose })),
    ),
    ...(passkeyFirst ? [byPasskey, orDivider(), byPassword] : [byPassword]),
  );
  if (!passkeyFirst) {
    // If the list does not load, the password still works.
    session
      .hasPasskeys()
      .catch(() => false)
      .then((hasPasskeys) => hasPasskeys && card.append(orDivider(), byPasskey));
  }
  return card;
}

/** For a change that needs the password itself, and not just a proof. */
export function currentPasswordField() {
  const control = input({ type: "password", autocomplete: "current-password", required: true });
  const help = t("If you signed up with a passkey, this is your recovery phrase.");
  return { control, element: field(t("Master password"), control, help) };
}

/**
 * Fills `container` with the card, and then with what `render` makes of the proof.
 * @param {HTMLElement} container
 * @param {Session} session
 * @param {string} purpose
 * @param {(proof: Proof, masterKey?: MasterKey) => Promise<HTMLElement | null>} render
 */
export function afterIdentityCheck(container, session, purpose, render) {
  const card = confirmIdentity(session, purpose, async (proof, masterKey) => {
    fill(container, await render(proof, masterKey));
    focusFirst(container);
  });
  fill(container, card);
  focusFirst(container);
  return container;
}
