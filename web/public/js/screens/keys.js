/** @import { SecurityKey } from "../account/security-keys.js" */
/** @import { PrivateVisit } from "../router.js" */

import { behindConfirmation } from "../account/confirm.js";
import { fetchRecoveryCode } from "../account/recovery-code.js";
import { SecurityKeys } from "../account/security-keys.js";
import { fetchConfig } from "../api/config.js";
import { t } from "../i18n/i18n.js";
import { inspectorPanel } from "../inspector/panel.js";
import { button } from "../ui/buttons.js";
import { fill, focusFirst, h } from "../ui/dom.js";
import { errorText, notice, placeholder } from "../ui/feedback.js";
import { secretText } from "../ui/secret-text.js";
import { sections, setting, settingsPage } from "../ui/settings-page.js";
import { keyDialogs } from "./keys-dialogs.js";
import { cloneAlarm, keyRow } from "./keys-row.js";

/**
 * The proof lasts until the user leaves this screen.
 * @param {PrivateVisit} visit
 */
export function keysScreen({ session, signal }) {
  const body = behindConfirmation(h("div"), session, t("to see and change your keys"), async (proof) => {
    const account = new SecurityKeys(session, proof);
    const [keys, { policy }] = await Promise.all([account.list(), fetchConfig()]);
    const element = sections();

    /** @param {SecurityKey[]} current */
    function show(current) {
      const dialogs = keyDialogs({ account, keys: current, policy }, show);
      fill(element, ...keySections(current, dialogs, () => fetchRecoveryCode(session, proof)));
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
 * @param {() => Promise<string | null>} recoveryCode
 */
function keySections(keys, dialogs, recoveryCode) {
  const enabled = keys.length > 0;
  const invitation = t("Add a USB or NFC key, a phone, or this device's fingerprint or face unlock.");
  return [
    cloneAlarm(keys, "key"),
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
    enabled && recoverySection(recoveryCode),
    enabled &&
      setting(
        t("Delete all keys"),
        t("Turns two-step login with keys off for this account."),
        button(t("Delete all keys"), dialogs.deleteAll, { kind: "danger", icon: "trash" }),
      ),
  ];
}

/** @param {() => Promise<string | null>} recoveryCode */
export function recoverySection(recoveryCode) {
  const result = h("div", { class: "setting-result" });
  const show = button(t("Show recovery code"), reveal, { icon: "eye" });

  async function reveal() {
    try {
      const code = await recoveryCode();
      if (!code) throw new Error(t("There is no recovery code while two-step login is off."));
      fill(result, secretText(t("Recovery code"), code));
      show.hidden = true;
      result.querySelector("button")?.focus();
    } catch (error) {
      fill(result, notice("error", errorText(error)));
    }
  }

  const text = t("Lets you in once if you lose your keys. Keep it on paper, not in this vault.");
  return setting(t("Recovery code"), text, show, result);
}
