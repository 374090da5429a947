/** @import { Proof } from "../session/confirm-identity.js" */
/** @import { KeyRecipient } from "../session/key-recipients.js" */
/** @import { MasterKey } from "../crypto/master-key.js" */
/** @import { PrivateContext } from "../routing/types.js" */

import { deriveMasterKey } from "../crypto/master-key.js";
import { plural, t } from "../i18n/i18n.js";
import { emergencyKit } from "../master-password/emergency-kit.js";
import { newRecoveryPhrase } from "../master-password/recovery-phrase.js";
import { recoveryStateOf } from "../second-factors/recovery-state.js";
import { afterIdentityCheck } from "../session/confirm-identity.js";
import { withFingerprints } from "../session/key-recipients.js";
import { button } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { notice, toast } from "../ui/feedback.js";
import { form } from "../ui/form.js";
import { settingsPage } from "../ui/settings-page.js";
import { withoutIdleLock } from "../vault/idle-lock.js";
import { prepareRotation, rotateKey } from "./rotation.js";

/** @param {PrivateContext} context */
export function rotationScreen({ session, onLogOut }) {
  const labels = { submit: t("Rotate the key"), busy: t("Encrypting your vault…") };
  const body = h("div");
  const confirm = () => afterIdentityCheck(body, session, t("to replace your vault's key"), lastStep);

  /** @param {Proof} proof @param {MasterKey} [masterKey] */
  async function lastStep(proof, masterKey) {
    // A trial run, so that nobody prints a kit for a rotation that cannot succeed.
    const { ciphers, folders, sends, passkeys, recipients, hasSharedItems } = await withoutIdleLock(
      prepareRotation(session),
    );
    const allRecipients = [...recipients.contacts, ...recipients.organizations];
    const effects = [
      t("Everything is encrypted again: {items} and {folders}.", {
        items: plural(ciphers.length, "{count} item", "{count} items"),
        folders: plural(folders.length, "{count} folder", "{count} folders"),
      }),
      hasSharedItems && t("Items of organizations are encrypted with their own keys, and do not change."),
      sends.length > 0 && t("The links to your Sends keep working."),
      passkeys.length > 0 && t("Your passkeys keep working, so first delete any that you have lost."),
      masterKey && t("Your master password stays the same."),
      t("Every device is logged out. Let them finish syncing first."),
    ];
    return h(
      "section",
      { class: "card stack rotation" },
      h("h2", {}, t("Ready to rotate")),
      h("ul", { class: "bullets" }, ...effects.map((effect) => effect && h("li", {}, effect))),
      await recipientList(
        recipients.contacts,
        t("Emergency contacts"),
        t(
          "These emergency contacts get the new key. Continue only if you chose each of them, and their own app shows the same fingerprint phrase.",
        ),
      ),
      await recipientList(
        recipients.organizations,
        t("Account recovery"),
        t(
          "These organizations get the new key, so that they can recover your account. Continue only if you enrolled with each of them.",
        ),
      ),
      ...(masterKey
        ? [form({ ...labels, onSubmit: () => rotate(proof, masterKey, allRecipients) })]
        : await withNewPhrase(proof, allRecipients)),
    );
  }

  /**
   * The new key must be wrapped by a master password, and a passkey does not reveal the current one.
   * @param {Proof} proof
   * @param {KeyRecipient[]} shown
   */
  async function withNewPhrase(proof, shown) {
    const { email, kdf } = session;
    const recovery = recoveryStateOf(session);
    const [phrase] = await Promise.all([newRecoveryPhrase(), recovery.refresh()]);
    // The new phrase discards the recovery code, and the next code exists only after the next login.
    const codeNote = ["set", "missing"].includes(recovery.value)
      ? t("Your old code stops working. Log in again, get the new code, and write it on this kit.")
      : "";
    const onSubmit = async () => rotate(proof, await deriveMasterKey(phrase, email, kdf), shown);
    return [
      notice(
        "warning",
        t(
          "This new phrase replaces your master password or earlier phrase. Keep the old one until you have logged in again. ",
        ),
        button(t("Keep my password instead"), confirm, { kind: "link" }),
      ),
      emergencyKit({ email, phrase, codeNote }, { ...labels, onSubmit }),
    ];
  }

  /** @param {Proof} proof @param {MasterKey} masterKey @param {KeyRecipient[]} shown */
  async function rotate(proof, masterKey, shown) {
    await withoutIdleLock(rotateKey(session, proof, masterKey, shown));
    onLogOut();
    toast(t("Your vault has a new key. Log in again."));
  }

  const lead = t(
    "This encrypts everything with a new key. Do it if someone else may have one of your devices or passkeys.",
  );
  return settingsPage(t("Rotate the vault key"), lead, confirm());
}

/** @param {KeyRecipient[]} recipients @param {string} label @param {string} warning */
async function recipientList(recipients, label, warning) {
  if (recipients.length === 0) return null;
  const rows = (await withFingerprints(recipients)).map(({ name, fingerprint }) =>
    h("li", {}, h("strong", {}, name), " ", h("span", { class: "mono" }, fingerprint)),
  );
  return h(
    "div",
    { class: "stack recipients" },
    notice("warning", warning),
    h("ul", { class: "bullets", "aria-label": label }, ...rows),
  );
}
