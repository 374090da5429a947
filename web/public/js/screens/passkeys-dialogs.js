/** @import { Passkey, Passkeys } from "../account/passkeys.js" */
import { Encryption } from "../account/passkeys.js";
import { h } from "../ui/dom.js";
import { checkbox, field } from "../ui/form.js";
import { changeDialog, nameInput } from "./keys-dialogs.js";

const busy = "Waiting for your passkey…";

/**
 * @param {Passkeys} account
 * @param {Passkey[]} passkeys
 * @param {(passkeys: Passkey[]) => void} onChange
 */
export function passkeyDialogs(account, passkeys, onChange) {
  const ask = changeDialog(async () => onChange(await account.list()));
  return {
    add() {
      const name = nameInput("");
      const encrypt = checkbox("Let it unlock the vault too", true);
      const look = { title: "Add a passkey", submit: "Continue", busy, done: "Passkey added" };
      /** @param {AbortSignal} closed */
      async function add(closed) {
        const added = await account.add({ name: name.value.trim(), encrypt: encrypt.control.checked }, closed);
        if (added.prfStatus !== Encryption.on) look.done = "Passkey added. It logs in, but does not unlock.";
      }
      return ask(
        look,
        add,
        field("Name", name, "Something to tell it from your other passkeys."),
        encrypt.element,
        h("p", { class: "help" }, "For that, your browser may ask for the passkey twice."),
      );
    },

    /** @param {Passkey} passkey */
    turnOnEncryption(passkey) {
      return ask(
        { title: "Turn on encryption", submit: "Use passkey", busy, done: "The passkey now unlocks the vault" },
        (closed) => account.turnOnEncryption(passkey, closed),
        h("p", { class: "muted" }, `Use “${passkey.name}” once. From then on it unlocks the vault as it logs you in.`),
      );
    },

    /** @param {Passkey} passkey */
    rename(passkey) {
      const name = nameInput(passkey.name);
      name.select();
      const look = { title: "Rename passkey", submit: "Save", done: "Passkey renamed" };
      return ask(look, () => account.rename(passkey.id, name.value.trim()), field("Name", name));
    },

    /** @param {Passkey} passkey */
    delete(passkey) {
      const consequence =
        passkeys.length === 1
          ? "This is your last passkey. Be sure that you have your master password or recovery phrase."
          : "It will no longer log you in or unlock the vault.";
      const look = {
        title: `Delete “${passkey.name}”?`,
        submit: "Delete passkey",
        danger: true,
        done: "Passkey deleted",
      };
      return ask(look, () => account.delete(passkey.id), h("p", { class: "muted" }, consequence));
    },
  };
}
