// The part of the editor that depends on the item's type.

/** @import { Item } from "../vault/item.js" */
/** @import { FieldSpec } from "../vault/item-types.js" */
/** @import { Vault } from "../vault/vault.js" */
import { askForPassword } from "../generator/panel.js";
import { t } from "../i18n/i18n.js";
import { button, iconButton } from "../ui/buttons.js";
import { confirmDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { toastError } from "../ui/feedback.js";
import { field, input, select, textarea } from "../ui/form.js";
import { reportEvent } from "../vault/events.js";
import { SSH_KEY, typeOf } from "../vault/item-types.js";
import { canSeeSecrets } from "../vault/rights.js";
import { generateSshKey, readSshKey } from "../vault/ssh-key.js";
import { parseTotp } from "../vault/totp.js";
import { defined, track } from "./change-tracking.js";

/** @param {Vault} vault @param {Item} item */
export function sectionEditor(vault, item) {
  const isSshKey = item.cipher.type === SSH_KEY;
  const specs = typeOf(item.cipher).fields.filter(({ secret }) => !secret || canSeeSecrets(item));
  const fields = specs.map((spec) => ({ spec, ...track(controlFor(spec, isSshKey)) }));
  const controls = Object.fromEntries(fields.map(({ spec, control }) => [spec.name, control]));
  const change = () => defined(Object.fromEntries(fields.map((tracked) => [tracked.spec.name, tracked.change()])));

  /** @param {Record<string, string>} values */
  function put(values) {
    for (const [name, text] of Object.entries(values)) controls[name].value = text;
  }

  async function generatePassword() {
    const password = await askForPassword(vault);
    if (password) put({ password });
  }

  async function generateKey() {
    const question = {
      title: t("Replace the key?"),
      text: t("When you save, the current private key is deleted permanently."),
      submit: t("Replace"),
      danger: true,
    };
    if (!controls.privateKey.value || (await confirmDialog(question))) put(await generateSshKey());
  }

  /** A key that is still being typed is not an error yet. */
  const followPrivateKey = () =>
    readSshKey(controls.privateKey.value).then(
      ({ publicKey, keyFingerprint }) => put({ publicKey, keyFingerprint }),
      () => put({ publicKey: "", keyFingerprint: "" }),
    );
  controls.privateKey?.addEventListener("input", followPrivateKey);

  const elements = fields.map(({ spec, control }) => {
    const help = spec.name === "totp" ? t("The key under a site's QR code, or its otpauth:// address.") : undefined;
    const element = field(t(spec.label), control, help);
    element.classList.toggle("whole-row", Boolean(spec.wide));
    const reveal = element.querySelector("button");
    reveal?.addEventListener(
      "click",
      () => control.type === "text" && item.cipher.id && reportEvent(vault, item, spec.secret?.shown),
    );
    if (spec.name === "password") reveal?.after(iconButton("dice", t("Generate a password"), generatePassword));
    if (spec.name === "privateKey") {
      element.append(
        button(t("Generate an Ed25519 key"), () => generateKey().catch(toastError), { kind: "link", icon: "dice" }),
      );
    }
    return element;
  });

  return {
    element: fields.length > 0 && h("div", { class: "editor-grid" }, ...elements),
    fields,
    change,
    /** Like `change`, but refuses keys that cannot be used. */
    async checkedChange() {
      const changed = change();
      if (changed.totp) parseTotp(String(changed.totp));
      if (!isSshKey) return changed;
      const isNew = changed.privateKey !== undefined || !item.cipher.sshKey?.privateKey;
      return isNew ? readSshKey(controls.privateKey.value) : {};
    },
  };
}

/** @param {FieldSpec} spec @param {boolean} isSshKey */
function controlFor({ secret, choices, date }, isSshKey) {
  if (isSshKey && secret) {
    return textarea({ class: "mono private-key", placeholder: t("Paste a private key, or generate one") });
  }
  if (choices) return select([["", "—"], ...choices.map((choice) => [choice, choice])]);
  if (secret) return input({ type: "password", class: "mono", autocomplete: "new-password" });
  return input({ type: date ? "date" : "text", readonly: isSshKey, class: isSshKey && "mono" });
}
