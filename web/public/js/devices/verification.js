/** @import { Session } from "../session/session.js" */

import { unverifiedNotice } from "../account/email.js";
import { fetchConfig } from "../api/config.js";
import { t } from "../i18n/i18n.js";
import { afterIdentityCheck } from "../session/confirm-identity.js";
import { fill, h } from "../ui/dom.js";
import { errorText, notice, toast } from "../ui/feedback.js";
import { setting } from "../ui/settings-page.js";

/** @param {Session} session */
export function deviceVerification(session) {
  const title = t("New-device verification");
  const toggle = h("input", { type: "checkbox", role: "switch", "aria-label": title, disabled: true, onclick: ask });
  const detail = h("div", { class: "setting-result" });

  /** The switch moves only once the server has agreed. @param {Event} event */
  function ask(event) {
    const verifyDevices = toggle.checked;
    event.preventDefault();
    afterIdentityCheck(detail, session, verifyDevices ? t("to turn it on") : t("to turn it off"), async (proof) => {
      await session.send("PUT", "api/accounts/verify-devices", { ...proof, verifyDevices });
      toggle.checked = verifyDevices;
      toggle.focus();
      toast(verifyDevices ? t("New-device verification is on") : t("New-device verification is off"));
      return null;
    });
  }

  async function load() {
    const [{ mail }, profile] = await Promise.all([fetchConfig(), session.profile()]);
    toggle.checked = profile.verifyDevices;
    toggle.disabled = !profile.verifyDevices && !(mail && profile.emailVerified);
    if (!mail) {
      fill(detail, notice("info", t("This feature requires email, which is not configured on this server.")));
    } else if (!profile.emailVerified) {
      fill(detail, unverifiedNotice(session));
    } else if (profile.twoFactorEnabled) {
      fill(detail, notice("info", t("Your account has two-step login, which is used instead of this code.")));
    }
  }

  load().catch((error) => fill(detail, notice("error", errorText(error))));
  return setting(
    title,
    t("A password login from a new device also needs a code that is mailed to you."),
    toggle,
    detail,
  );
}
