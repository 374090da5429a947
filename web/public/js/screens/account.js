/** @import { Session } from "../account/session.js" */
/** @import { PrivateVisit } from "../router.js" */
import { behindConfirmation } from "../account/confirm.js";
import { fetchConfig } from "../api/config.js";
import { button } from "../ui/buttons.js";
import { fill, h } from "../ui/dom.js";
import { errorText, notice, toast } from "../ui/feedback.js";
import { icon } from "../ui/icons.js";
import { setting, settingsPage } from "../ui/settings-page.js";
import { activitySection } from "./activity.js";
import { apiKeySection } from "./api-key.js";

/** @param {PrivateVisit} visit */
export function accountScreen({ session }) {
  const activity = activitySection(session);
  return settingsPage(
    "Account",
    "What protects your account, and what has happened to it.",
    deviceVerification(session, activity.reload),
    setting(
      "Vault key",
      "Replace the key that encrypts everything in your vault.",
      h("a", { class: "button", href: "#/account/rotate" }, icon("refresh"), "Rotate the vault key"),
    ),
    apiKeySection(session, activity.reload),
    activity.element,
  );
}

/** @param {Session} session @param {() => void} onChange */
function deviceVerification(session, onChange) {
  const title = "New-device verification";
  const toggle = h("input", { type: "checkbox", role: "switch", "aria-label": title, disabled: true, onclick: ask });
  const detail = h("div", { class: "setting-result" });

  /** The switch moves only once the server has agreed. @param {Event} event */
  function ask(event) {
    const verifyDevices = toggle.checked;
    const state = verifyDevices ? "on" : "off";
    event.preventDefault();
    behindConfirmation(detail, session, `to turn it ${state}`, async (proof) => {
      await session.send("PUT", "api/accounts/verify-devices", { ...proof, verifyDevices });
      toggle.checked = verifyDevices;
      toggle.focus();
      toast(`${title} is ${state}`);
      onChange();
      return null;
    });
  }

  function verifyAddress() {
    session.send("POST", "api/accounts/verify-email").then(
      () => toast(`A link was mailed to ${session.email}`, "mail"),
      (error) => toast(errorText(error), "alert"),
    );
  }

  async function load() {
    const [{ mail }, profile] = await Promise.all([fetchConfig(), session.send("GET", "api/accounts/profile")]);
    toggle.checked = profile.verifyDevices;
    toggle.disabled = !profile.verifyDevices && !(mail && profile.emailVerified);
    if (!mail) {
      fill(detail, notice("info", "This needs mail, which this server has not set up."));
    } else if (!profile.emailVerified) {
      const link = button("Mail me a link", verifyAddress, { kind: "link" });
      fill(detail, notice("info", "Verify your email address first. ", link));
    } else if (profile.twoFactorEnabled) {
      fill(detail, notice("info", "Your two-step login is asked for in its place."));
    }
  }

  load().catch((error) => fill(detail, notice("error", errorText(error))));
  return setting(title, "A password login from a new device also needs a code that is mailed to you.", toggle, detail);
}
