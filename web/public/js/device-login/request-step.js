/** @import { StepContext } from "../second-factors/login-step.js" */
/** @import { EntryPage } from "../ui/entry-page.js" */
import { normalizeEmail } from "../crypto/master-key.js";
import { t } from "../i18n/i18n.js";
import { showSecondStep } from "../second-factors/login-step.js";
import { SecondStep } from "../session/second-step.js";
import { button } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { entryLinks } from "../ui/entry-page.js";
import { errorText, loading, notice } from "../ui/feedback.js";
import { secretText } from "../ui/secret-text.js";
import { requestLogin } from "./request-login.js";

/**
 * @param {EntryPage} page
 * @param {string} typedEmail
 * @param {StepContext} context Its signal aborts on going back too.
 */
export async function showRequestStep(page, typedEmail, context) {
  const { signal } = context;
  const email = normalizeEmail(typedEmail);
  const title = t("Log in with another device");
  const back = entryLinks(button(t("Back"), context.onBack, { kind: "link" }));
  page.show(title, "", loading(t("Loading…")), back);
  try {
    const { fingerprint, outcome } = await requestLogin(email);
    signal.throwIfAborted();
    page.show(
      title,
      t("Open your vault on a device where {email} is logged in. Approve there if it shows this phrase.", { email }),
      secretText(t("Fingerprint phrase"), fingerprint),
      h("p", { class: "cluster muted", role: "status" }, h("span", { class: "spinner" }), t("Waiting for approval…")),
      notice("info", t("This works only in a browser that has logged in to the account before.")),
      back,
    );
    const result = await outcome(signal);
    signal.throwIfAborted();
    if (result instanceof SecondStep) showSecondStep(page, result, context);
    else context.onLogIn(result);
  } catch (error) {
    if (signal.aborted) return;
    const again = button(t("Ask again"), () => showRequestStep(page, email, context), { kind: "primary" });
    page.show(title, "", notice("error", errorText(error)), again, back);
  }
}
