/** @import { PrivateContext } from "../routing/types.js" */
/** @import { IconName } from "../ui/icons.js" */
import { phrase, t } from "../i18n/i18n.js";
import { button } from "../ui/buttons.js";
import { fill, h } from "../ui/dom.js";
import { emblem, errorText, loading, notice } from "../ui/feedback.js";
import { formatDateTime } from "../ui/format.js";
import { settingsPage } from "../ui/settings-page.js";

/** @typedef {{ kind: string, detail: string, address: string, device: string, date: string }} Activity */

/** @type {Record<string, [title: string, icon: IconName]>} */
const KINDS = {
  login: [phrase("Logged in"), "person"],
  "new-device": [phrase("Logged in from a new device"), "device"],
  "second-step-failed": [phrase("Correct password, but wrong second factor"), "alert"],
  "key-added": [phrase("Security key added"), "securityKey"],
  "key-removed": [phrase("Security key removed"), "trash"],
  "key-cloned": [phrase("A key may have been cloned"), "alert"],
  "key-model-compromised": [phrase("A key's model is reported as compromised"), "alert"],
  "passkey-added": [phrase("Passkey added"), "passkey"],
  "passkey-removed": [phrase("Passkey removed"), "trash"],
  "method-added": [phrase("Two-step method turned on"), "shield"],
  "method-removed": [phrase("Two-step method turned off"), "trash"],
  "recovery-code-used": [phrase("Recovery code used"), "alert"],
  "sso-linked": [phrase("Single sign-on linked"), "building"],
  "sso-unlinked": [phrase("Single sign-on unlinked"), "building"],
  "account-disabled": [phrase("Account disabled"), "alert"],
  "account-enabled": [phrase("Account enabled"), "check"],
  "admin-granted": [phrase("Made an admin"), "shield"],
  "admin-revoked": [phrase("No longer an admin"), "shield"],
  "admin-console-entered": [phrase("Logged in to the admin console"), "securityKey"],
  "password-set": [phrase("Master password set"), "lock"],
  "password-changed": [phrase("Master password changed"), "lock"],
  "account-recovered": [phrase("Master password reset by an organization"), "lock"],
  "temporary-password-replaced": [phrase("Master password changed"), "lock"],
  "kdf-changed": [phrase("Key derivation changed"), "lock"],
  "email-changed": [phrase("Email address changed"), "mail"],
  "key-rotated": [phrase("Vault key rotated"), "refresh"],
  "api-key-changed": [phrase("API key changed"), "terminal"],
  "logged-out-everywhere": [phrase("Logged out everywhere"), "logOut"],
  "device-verification-changed": [phrase("New-device verification changed"), "shield"],
  "key-synced": [phrase("A key now says that it is synced"), "alert"],
  "recovery-code-shown": [phrase("Recovery code shown"), "eye"],
  "recovery-code-replaced": [phrase("Recovery code replaced"), "refresh"],
  "recovery-code-requested": [phrase("Recovery code entered, and its delay started"), "alert"],
  "api-key-shown": [phrase("API key shown"), "eye"],
  "device-login-approved": [phrase("Another device's login approved"), "device"],
  "device-login-denied": [phrase("Another device's login denied"), "device"],
  "emergency-contact-invited": [phrase("Emergency contact invited"), "lifebuoy"],
  "emergency-contact-accepted": [phrase("Emergency contact accepted"), "lifebuoy"],
  "emergency-contact-confirmed": [phrase("Emergency contact confirmed"), "lifebuoy"],
  "emergency-contact-changed": [phrase("Emergency contact changed"), "lifebuoy"],
  "emergency-contact-removed": [phrase("Emergency contact removed"), "trash"],
  "emergency-access-requested": [phrase("Emergency access requested"), "alert"],
  "emergency-access-approved": [phrase("Emergency access approved"), "lifebuoy"],
  "emergency-access-granted": [phrase("Emergency access granted after the waiting time"), "alert"],
  "emergency-access-rejected": [phrase("Emergency access rejected"), "lifebuoy"],
  "emergency-vault-viewed": [phrase("An emergency contact viewed your vault"), "eye"],
  "emergency-takeover": [phrase("An emergency contact set a new master password"), "alert"],
};

/** The account's security history, a page at a time. @param {PrivateContext} context */
export function activityScreen({ session }) {
  const list = h("ul", { class: "panel optional", "aria-label": t("Security activity") });
  const footer = h("div", { class: "stack optional" });

  /** @param {string} [token] Names a page of older entries. */
  async function load(token) {
    fill(footer, loading(t("Loading…")));
    try {
      const query = token ? `?continuationToken=${encodeURIComponent(token)}` : "";
      const { data, continuationToken: next } = await session.send("GET", `api/accounts/activity${query}`);
      list.append(...data.map(activityRow));
      fill(
        footer,
        next && button(t("Show older activity"), () => load(next)),
        !list.hasChildNodes() && notice("info", t("Nothing has been recorded yet.")),
      );
    } catch (error) {
      fill(
        footer,
        notice("error", errorText(error)),
        button(t("Try again"), () => load(token)),
      );
    }
  }

  load();
  return settingsPage(
    t("Activity"),
    t("Logins and changes to your account. If one was not yours, change your master password."),
    list,
    footer,
  );
}

/** @param {Activity} activity */
function activityRow({ kind, detail, address, device, date }) {
  const fallbackTitle = kind.replaceAll("-", " ").replace(/^./, (letter) => letter.toUpperCase());
  const [title, iconName] = KINDS[kind] ?? [fallbackTitle, "info"];
  // The user chose the name of a key, so it is not translated.
  const isKeyName = kind.startsWith("key-") || kind.startsWith("passkey-");
  const distinctFacts = new Set([isKeyName ? detail : t(detail), device, address]);
  const facts = [...distinctFacts].filter(Boolean).join(" · ");
  return h(
    "li",
    { class: "activity-row" },
    emblem(iconName, iconName === "alert" ? "error" : ""),
    h("div", {}, h("strong", {}, t(title)), h("p", { class: "help" }, facts)),
    h("time", { class: "help", datetime: date }, formatDateTime(date)),
  );
}
