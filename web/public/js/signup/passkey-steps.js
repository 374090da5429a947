/** @import { Proof } from "../session/confirm-identity.js" */
/** @import { Session } from "../session/session.js" */
/** @import { SignUpToken } from "./signup.js" */
/** @import { PublicContext } from "../routing/types.js" */
/** @import { EntryPage } from "../ui/entry-page.js" */
/** @import { Kit } from "../master-password/emergency-kit.js" */

import { fetchConfig } from "../api/config.js";
import { t } from "../i18n/i18n.js";
import { emergencyKit } from "../master-password/emergency-kit.js";
import { Encryption, Passkeys } from "../passkeys/passkeys.js";
import { fetchRecoveryCode } from "../second-factors/recovery-code.js";
import { logInWithPasskey } from "../session/passkey-login.js";
import { button } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { entryLinks } from "../ui/entry-page.js";
import { emblem, errorText, notice } from "../ui/feedback.js";
import { form } from "../ui/form.js";
import { finishSignUp } from "./signup.js";

/**
 * The emergency kit comes first, so that the user can log in even if creating the passkey fails.
 * @param {EntryPage} page
 * @param {PublicContext} context
 * @param {{ kit: Kit, getSignUpToken: () => SignUpToken | Promise<SignUpToken>, onBack: () => void }} signUp
 */
export function showPasskeySignUp(page, context, { kit, getSignUpToken, onBack }) {
  async function onSubmit() {
    const account = await finishSignUp({ email: kit.email, password: kit.phrase, hint: "" }, await getSignUpToken());
    await setUpPasskey(page, context, { ...account, kit });
  }
  page.show(
    t("Save your emergency kit"),
    t(
      "You will log in with a passkey. You need this phrase if you lose the passkey, and to log in to Bitwarden's apps. It is shown only now.",
    ),
    emergencyKit(kit, { submit: t("Create account and passkey"), busy: t("Setting up…"), icon: "passkey", onSubmit }),
    entryLinks(button(t("Back"), onBack, { kind: "link" })),
  );
}

/**
 * @param {EntryPage} page
 * @param {PublicContext} context
 * @param {{ session: Session, proof: Proof, kit: Kit }} account
 */
function setUpPasskey(page, { signal, onLogIn }, { session, proof, kit }) {
  const passkeys = new Passkeys(session, proof);
  const busy = t("Waiting for your passkey…");
  let made = 0;

  async function addPasskey() {
    const passkey = await passkeys.add({ name: t("Passkey {number}", { number: made + 1 }), encrypt: true }, signal);
    made++;
    session.prefersPasskey = true;
    if (passkey.prfStatus === Encryption.on) return finish();
    const onward = link(t("Continue with the recovery phrase"), finish);
    if (passkey.prfStatus === Encryption.unsupported) {
      return showStep(
        t("This passkey cannot unlock"),
        t(
          "This passkey logs you in, but it does not support the PRF extension, so you need your recovery phrase each time to unlock the vault.",
        ),
        form({ submit: t("Add another passkey"), busy, onSubmit: addPasskey }),
        onward,
      );
    }
    const onSubmit = () => passkeys.turnOnEncryption(passkey, signal).then(finish);
    return showStep(
      t("One more touch"),
      t("Your passkey logs you in. Use it once more, so that it can unlock the vault too."),
      form({ submit: t("Use passkey"), busy, onSubmit }),
      onward,
    );
  }

  /** Where the server requires two-step login, the passkey has turned it on. */
  async function finish() {
    const recovery = await fetchConfig()
      .then(({ policy }) => (policy.require === "none" ? null : fetchRecoveryCode(session, proof)))
      .catch(() => null);
    if (!recovery?.code) return onLogIn(session);
    const onSubmit = async () => onLogIn(session.mustEnrol ? await logInWithPasskey(kit.email, signal) : session);
    page.show(
      t("Save your kit once more"),
      t(
        "This server requires your passkey even when you log in with the phrase. The kit now includes a recovery code, which lets you log in without the passkey.",
      ),
      emergencyKit(
        { ...kit, recoveryCode: recovery.code, codeNote: recovery.delayNote },
        { submit: t("Open your vault"), busy, onSubmit },
      ),
    );
  }

  /** @param {string} title @param {string} lead @param {HTMLElement[]} content */
  function showStep(title, lead, ...content) {
    page.show(title, lead, h("div", { class: "halo" }, emblem("passkey")), ...content);
  }

  return addPasskey().catch((error) =>
    showStep(
      t("Your account has no passkey yet"),
      t("The account is ready, and your recovery phrase opens it."),
      notice("warning", errorText(error)),
      form({ submit: t("Create passkey"), busy, onSubmit: addPasskey }),
      link(t("Continue without a passkey"), () => onLogIn(session)),
    ),
  );
}

/** @param {string} label @param {() => unknown} onclick */
function link(label, onclick) {
  return entryLinks(button(label, onclick, { kind: "link" }));
}
