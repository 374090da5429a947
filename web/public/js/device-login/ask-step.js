/** @import { StepVisit } from "../second-factors/login-step.js" */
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
import { askToLogIn } from "./ask.js";

/** @param {EntryPage} page @param {string} typedEmail @param {StepVisit} visit Its signal aborts on going back too. */
export async function showAskStep(page, typedEmail, visit) {
  const { signal } = visit;
  const email = normalizeEmail(typedEmail);
  const title = t("Log in with another device");
  const back = entryLinks(button(t("Back"), visit.onBack, { kind: "link" }));
  page.show(title, "", loading(t("Loading…")), back);
  try {
    const { fingerprint, outcome } = await askToLogIn(email);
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
    if (result instanceof SecondStep) showSecondStep(page, result, visit);
    else visit.onLogIn(result);
  } catch (error) {
    if (signal.aborted) return;
    const again = button(t("Ask again"), () => showAskStep(page, email, visit), { kind: "primary" });
    page.show(title, "", notice("error", errorText(error)), again, back);
  }
}
