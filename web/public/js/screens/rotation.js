/** @import { Proof } from "../account/confirm.js" */
/** @import { MasterKey } from "../crypto/master-key.js" */
/** @import { PrivateVisit } from "../router.js" */
import { behindConfirmation } from "../account/confirm.js";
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
    const { ciphers, folders, passkeys } = await prepareRotation(session);
    const effects = [
      `Everything is encrypted anew: ${count(ciphers.length, "item")} and ${count(folders.length, "folder")}.`,
      passkeys.length > 0 && "Your passkeys keep working, so first delete any that you have lost.",
      masterKey && "Your master password stays the same.",
      "Every device is logged out. Let them finish syncing first.",
    ];
    return h(
      "section",
      { class: "card stack rotation" },
      h("h2", {}, "Ready to rotate"),
      h("ul", { class: "bullets" }, ...effects.map((effect) => effect && h("li", {}, effect))),
      ...(masterKey ? [form({ ...SUBMIT, onSubmit: () => rotate(proof, masterKey) })] : await withNewPhrase(proof)),
    );
  }

  /** The new key must be wrapped by a master password, and a passkey does not reveal the current one. @param {Proof} proof */
  async function withNewPhrase(proof) {
    const { email, kdf } = session;
    const [phrase, recoveryCode] = await Promise.all([newRecoveryPhrase(), fetchRecoveryCode(session, proof)]);
    const onSubmit = async () => rotate(proof, await deriveMasterKey(phrase, email, kdf));
    return [
      notice(
        "warning",
        "This new phrase replaces your master password or earlier phrase. Keep the old one until you have logged in again. ",
        button("Keep my password instead", confirm, { kind: "link" }),
      ),
      emergencyKit({ email, phrase, recoveryCode }, { ...SUBMIT, onSubmit }),
    ];
  }

  /** @param {Proof} proof @param {MasterKey} masterKey */
  async function rotate(proof, masterKey) {
    await rotateKey(session, proof, masterKey);
    onLogOut();
    toast("Your vault has a new key. Log in again.");
  }

  const lead = "Encrypts everything under a new key. Do it if a device or passkey may be in the wrong hands.";
  return settingsPage("Rotate the vault key", lead, confirm());
}
