/** @import { SecurityKey } from "./security-keys.js" */
/** @import { PrivateContext } from "../routing/types.js" */

import { fetchConfig } from "../api/config.js";
import { t } from "../i18n/i18n.js";
import { recoverySection } from "../second-factors/recovery-code.js";
import { recoveryStateOf } from "../second-factors/recovery-state.js";
import { afterIdentityCheck } from "../session/confirm-identity.js";
import { button } from "../ui/buttons.js";
import { fill, focusFirst, h } from "../ui/dom.js";
import { notice, placeholder } from "../ui/feedback.js";
import { sections, setting, settingsPage } from "../ui/settings-page.js";
import { inspectorPanel } from "../webauthn/inspector-panel.js";
import { keyDialogs } from "./dialogs.js";
import { cloneWarning, keyRow } from "./row.js";
import { SecurityKeys } from "./security-keys.js";

/**
 * The proof lasts until the user leaves this screen.
 * @param {PrivateContext} context
 */
export function keysScreen({ session, signal }) {
  const body = afterIdentityCheck(h("div"), session, t("to see and change your keys"), async (proof) => {
    const account = new SecurityKeys(session, proof);
    const [keys, { policy }] = await Promise.all([account.list(), fetchConfig()]);
    const element = sections();

    /** @param {SecurityKey[]} current */
    function show(current) {
      const dialogs = keyDialogs({ account, keys: current, policy }, show);
      recoveryStateOf(session).refresh();
      fill(element, ...keySections(current, dialogs, recoverySection(session, proof)));
      focusFirst(element);
    }
    show(keys);
    return element;
  });
  const lead = t("With a key on your account, your master password alone is not enough to log in.");
  return settingsPage(t("Security keys"), lead, body, inspectorPanel(signal));
}

/**
 * @param {SecurityKey[]} keys
 * @param {ReturnType<typeof keyDialogs>} dialogs
 * @param {HTMLElement} recovery
 */
function keySections(keys, dialogs, recovery) {
  const enabled = keys.length > 0;
  const invitation = t("Add a USB or NFC key, a phone, or this device's fingerprint or face unlock.");
  return [
    cloneWarning(keys, "key"),
    h(
      "section",
      { class: "stack" },
      h(
        "header",
        { class: "section-header" },
        h("h2", {}, t("Your keys")),
        h("span", { class: `badge ${enabled ? "good" : ""}` }, enabled ? t("Asked for at login") : t("Not in use")),
        button(t("Add key"), dialogs.add, { kind: "primary", icon: "plus" }),
      ),
      enabled
        ? h("ul", { class: "panel", "aria-label": t("Keys") }, ...keys.map((key) => keyRow(key, dialogs)))
        : h("div", { class: "panel" }, placeholder("securityKey", t("No keys yet"), invitation)),
      keys.length === 1 &&
        notice(
          "info",
          t("Add a spare key and save your recovery code, so that losing this key does not lock you out."),
        ),
    ),
    enabled && recovery,
    enabled &&
      setting(
        t("Delete all keys"),
        t("Turns two-step login with keys off for this account."),
        button(t("Delete all keys"), dialogs.deleteAll, { kind: "danger", icon: "trash" }),
      ),
  ];
}
