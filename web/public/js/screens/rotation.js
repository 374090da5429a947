/** @import { Proof } from "../account/confirm.js" */
/** @import { Contact } from "../account/emergency-contacts.js" */
/** @import { MasterKey } from "../crypto/master-key.js" */
/** @import { PrivateVisit } from "../router.js" */
import { behindConfirmation } from "../account/confirm.js";
import { withFingerprints } from "../account/emergency-contacts.js";
import { fetchRecoveryCode } from "../account/recovery-code.js";
import { newRecoveryPhrase } from "../account/recovery-phrase.js";
import { deriveMasterKey } from "../crypto/master-key.js";
import { button } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { notice, toast } from "../ui/feedback.js";
import { form } from "../ui/form.js";
import { count } from "../ui/format.js";
import { settingsPage } from "../ui/settings-page.js";
import { prepareRotation, rotateKey } from "../vault/rotation.js";
import { emergencyKit } from "./emergency-kit.js";

const SUBMIT = { submit: "Rotate the key", busy: "Encrypting your vault…" };

/** @param {PrivateVisit} visit */
export function rotationScreen({ session, onLogOut }) {
  const body = h("div");
  const confirm = () => behindConfirmation(body, session, "to replace your vault's key", lastStep);

  /** @param {Proof} proof @param {MasterKey} [masterKey] */
  async function lastStep(proof, masterKey) {
    // A trial run, so that nobody prints a kit for a rotation that cannot succeed.
    const { ciphers, folders, sends, passkeys, recipients } = await prepareRotation(session);
    const effects = [
      `Everything is encrypted anew: ${count(ciphers.length, "item")} and ${count(folders.length, "folder")}.`,
      sends.length > 0 && "The links to your Sends keep working.",
      passkeys.length > 0 && "Your passkeys keep working, so first delete any that you have lost.",
      masterKey && "Your master password stays the same.",
      "Every device is logged out. Let them finish syncing first.",
    ];
    return h(
      "section",
      { class: "card stack rotation" },
      h("h2", {}, "Ready to rotate"),
      h("ul", { class: "bullets" }, ...effects.map((effect) => effect && h("li", {}, effect))),
      recipients.length > 0 && (await contactList(recipients)),
      ...(masterKey
        ? [form({ ...SUBMIT, onSubmit: () => rotate(proof, masterKey, recipients) })]
        : await withNewPhrase(proof, recipients)),
    );
  }

  /**
   * The new key must be wrapped by a master password, and a passkey does not reveal the current one.
   * @param {Proof} proof
   * @param {Contact[]} shown
   */
  async function withNewPhrase(proof, shown) {
    const { email, kdf } = session;
    const [phrase, recoveryCode] = await Promise.all([newRecoveryPhrase(), fetchRecoveryCode(session, proof)]);
    const onSubmit = async () => rotate(proof, await deriveMasterKey(phrase, email, kdf), shown);
    return [
      notice(
        "warning",
        "This new phrase replaces your master password or earlier phrase. Keep the old one until you have logged in again. ",
        button("Keep my password instead", confirm, { kind: "link" }),
      ),
      emergencyKit({ email, phrase, recoveryCode }, { ...SUBMIT, onSubmit }),
    ];
  }

  /** @param {Proof} proof @param {MasterKey} masterKey @param {Contact[]} shown */
  async function rotate(proof, masterKey, shown) {
    await rotateKey(session, proof, masterKey, shown);
    onLogOut();
    toast("Your vault has a new key. Log in again.");
  }

  const lead = "Encrypts everything under a new key. Do it if a device or passkey may be in the wrong hands.";
  return settingsPage("Rotate the vault key", lead, confirm());
}

/** @param {Contact[]} contacts */
async function contactList(contacts) {
  const rows = (await withFingerprints(contacts)).map(({ email, fingerprint }) =>
    h("li", {}, h("strong", {}, email), " ", h("code", {}, fingerprint)),
  );
  return h(
    "div",
    { class: "stack recipients" },
    notice(
      "warning",
      "These emergency contacts get the new key. Go on only if you chose each of them, and their own app shows the same fingerprint phrase.",
    ),
    h("ul", { class: "bullets", "aria-label": "Emergency contacts" }, ...rows),
  );
}
