/** @import { Passkey } from "./passkeys.js" */
/** @import { PrivateContext } from "../routing/types.js" */

import { t } from "../i18n/i18n.js";
import { recoverySection } from "../second-factors/recovery-code.js";
import { recoveryStateOf } from "../second-factors/recovery-state.js";
import { cloneWarning, keyRow } from "../security-keys/row.js";
import { afterIdentityCheck } from "../session/confirm-identity.js";
import { button } from "../ui/buttons.js";
import { fill, focusFirst, h } from "../ui/dom.js";
import { placeholder } from "../ui/feedback.js";
import { sections, settingsPage } from "../ui/settings-page.js";
import { inspectorPanel } from "../webauthn/inspector-panel.js";
import { passkeyDialogs } from "./dialogs.js";
import { Encryption, Passkeys } from "./passkeys.js";

/** @param {PrivateContext} context */
export function passkeysScreen({ session, signal }) {
  const body = afterIdentityCheck(h("div"), session, t("to see and change your passkeys"), async (proof) => {
    const account = new Passkeys(session, proof);
    const passkeys = await account.list();
    const element = sections();

    /** @param {Passkey[]} current */
    function show(current) {
      if (current.length === 0) session.prefersPasskey = false;
      recoveryStateOf(session).refresh();
      fill(
        element,
        cloneWarning(current, "passkey"),
        passkeyList(current, passkeyDialogs(account, current, show)),
        // A passkey is a second factor as soon as the operator requires one.
        current.length > 0 && recoverySection(session, proof),
      );
      focusFirst(element);
    }
    show(passkeys);
    return element;
  });
  const lead = t("One touch logs you in and unlocks your vault, with no password to type.");
  return settingsPage(t("Passkeys"), lead, body, inspectorPanel(signal));
}

/** @param {Passkey[]} passkeys @param {ReturnType<typeof passkeyDialogs>} dialogs */
function passkeyList(passkeys, dialogs) {
  const invitation = t("Keep it on a security key, a phone or this device, and never inside the vault that it opens.");
  return h(
    "section",
    { class: "stack" },
    h(
      "header",
      { class: "section-header" },
      h("h2", {}, t("Your passkeys")),
      button(t("Add passkey"), dialogs.add, { kind: "primary", icon: "plus" }),
    ),
    passkeys.length > 0
      ? h("ul", { class: "panel", "aria-label": t("Passkeys") }, ...passkeys.map((key) => passkeyRow(key, dialogs)))
      : h("div", { class: "panel" }, placeholder("passkey", t("No passkeys yet"), invitation)),
  );
}

/** @param {Passkey} passkey @param {ReturnType<typeof passkeyDialogs>} dialogs */
export function passkeyRow(passkey, dialogs) {
  const unlocks = passkey.prfStatus === Encryption.on;
  const badge = h(
    "span",
    { class: `badge ${unlocks ? "good" : ""}` },
    unlocks ? t("Unlocks the vault") : t("Logs in only"),
  );
  return keyRow(passkey, dialogs, { icon: "passkey", badge, note: encryptionNote(passkey, dialogs) });
}

/** @param {Passkey} passkey @param {ReturnType<typeof passkeyDialogs>} dialogs */
function encryptionNote(passkey, dialogs) {
  if (passkey.prfStatus === Encryption.on) return null;
  if (passkey.prfStatus === Encryption.off) {
    return button(t("Turn on encryption"), () => dialogs.turnOnEncryption(passkey), { kind: "link" });
  }
  return h(
    "p",
    { class: "help" },
    t("This passkey does not support the PRF extension, so you also need your master password to unlock the vault."),
  );
}
