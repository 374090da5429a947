/** @import { Proof } from "../session/confirm-identity.js" */
/** @import { Session } from "../session/session.js" */
import { t } from "../i18n/i18n.js";
import { button } from "../ui/buttons.js";
import { fill, h } from "../ui/dom.js";
import { errorText, notice } from "../ui/feedback.js";
import { secretText } from "../ui/secret-text.js";
import { setting } from "../ui/settings-page.js";

/**
 * The code that turns two-step login off, in groups of four.
 * @param {Session} session
 * @param {Proof} proof
 * @returns {Promise<string | null>} Null while no second factor is on.
 */
export async function fetchRecoveryCode(session, proof) {
  const { code } = await session.send("POST", "api/two-factor/get-recover", proof);
  return code?.replace(/.{4}(?=.)/g, "$& ") ?? null;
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

  const text = t("This code lets you log in once if you lose your keys. Keep it on paper, not in this vault.");
  return setting(t("Recovery code"), text, show, result);
}
