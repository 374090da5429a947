/** @import { Passkey, Passkeys } from "./passkeys.js" */

import { t } from "../i18n/i18n.js";
import { changeDialog, LOGS_OUT, nameInput } from "../security-keys/dialogs.js";
import { h } from "../ui/dom.js";
import { checkbox, field } from "../ui/form.js";
import { Encryption } from "./passkeys.js";

/**
 * @param {Passkeys} account
 * @param {Passkey[]} passkeys
 * @param {(passkeys: Passkey[]) => void} onChange
 */
export function passkeyDialogs(account, passkeys, onChange) {
  const busy = t("Waiting for your passkey…");
  const ask = changeDialog(async () => onChange(await account.list()));
  return {
    add() {
      const name = nameInput("");
      const encrypt = checkbox(t("Let it unlock the vault too"), true);
      const labels = { title: t("Add a passkey"), submit: t("Continue"), busy, done: t("Passkey added") };
      /** @param {AbortSignal} closed */
      async function add(closed) {
        const added = await account.add({ name: name.value.trim(), encrypt: encrypt.control.checked }, closed);
        if (added.prfStatus !== Encryption.on) labels.done = t("Passkey added. It logs in, but does not unlock.");
      }
      return ask(
        labels,
        add,
        field(t("Name"), name, t("Choose a name that distinguishes it from your other passkeys.")),
        encrypt.element,
        h("p", { class: "help" }, t("To set this up, your browser may ask for the passkey twice.")),
      );
    },

    /** @param {Passkey} passkey */
    turnOnEncryption(passkey) {
      return ask(
        {
          title: t("Turn on encryption"),
          submit: t("Use passkey"),
          busy,
          done: t("The passkey now unlocks the vault"),
        },
        (closed) => account.turnOnEncryption(passkey, closed),
        h(
          "p",
          { class: "muted" },
          t("Use “{name}” once. From then on it unlocks the vault as it logs you in.", { name: passkey.name }),
        ),
      );
    },

    /** @param {Passkey} passkey */
    rename(passkey) {
      const name = nameInput(passkey.name);
      name.select();
      const labels = { title: t("Rename passkey"), submit: t("Save"), done: t("Passkey renamed") };
      return ask(labels, () => account.rename(passkey.id, name.value.trim()), field(t("Name"), name));
    },

    /** @param {Passkey} passkey */
    delete(passkey) {
      const consequence =
        passkeys.length === 1
          ? t("This is your last passkey. Be sure that you have your master password or recovery phrase.")
          : t("It will no longer log you in or unlock the vault.");
      const labels = {
        title: t("Delete “{name}”?", { name: passkey.name }),
        submit: t("Delete passkey"),
        danger: true,
        done: t("Passkey deleted"),
      };
      return ask(labels, () => account.delete(passkey.id), h("p", { class: "muted" }, consequence, " ", t(LOGS_OUT)));
    },
  };
}
