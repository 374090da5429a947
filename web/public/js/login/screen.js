/** @import { PublicContext } from "../routing/types.js" */
/** @import { EntryPage } from "../ui/entry-page.js" */

import { rememberedEmail } from "../browser/storage.js";
import { showRequestStep } from "../device-login/request-step.js";
import { t } from "../i18n/i18n.js";
import { parseAddress } from "../routing/addresses.js";
import { showSecondStep } from "../second-factors/login-step.js";
import { logInByAutofill, logInWithPasskey } from "../session/passkey-login.js";
import { logIn, NewDeviceStep } from "../session/password-login.js";
import { SecondStep } from "../session/second-step.js";
import { ssoButton } from "../sso/offer.js";
import { button } from "../ui/buttons.js";
import { fill, h } from "../ui/dom.js";
import { entryLinks, entryPage } from "../ui/entry-page.js";
import { errorText, notice } from "../ui/feedback.js";
import { checkbox, emailInput, field, form, input, orDivider } from "../ui/form.js";
import { LatestTask } from "../ui/latest-task.js";
import { inspectorPanel } from "../webauthn/inspector-panel.js";
import { leaveOffer } from "./leave-offer.js";
import { showNewDeviceStep } from "./new-device-step.js";

/** @param {PublicContext} context */
export function loginScreen(context) {
  return showFirstStep(entryPage(inspectorPanel(context.signal)), context);
}

/** @param {EntryPage} page @param {PublicContext} context @returns {HTMLElement} */
function showFirstStep(page, context) {
  const remembered = rememberedEmail().get();
  const linked = parseAddress(context.requestedAddress).params;
  const known = linked.get("email") ?? remembered;
  const email = emailInput({ value: known, autofocus: !known, autocomplete: "username webauthn" });
  const password = input({
    type: "password",
    autocomplete: "current-password webauthn",
    required: true,
    autofocus: !!known,
  });
  const remember = checkbox(t("Remember email"), !!remembered);
  const autofillProblem = h("div", { class: "problem" });
  const wayOut = h("div", { class: "problem" });
  // A browser runs one WebAuthn request at a time, and autofill is one.
  const requests = new LatestTask(context.signal);

  /** @param {Awaited<ReturnType<typeof logIn>>} result */
  function proceed(result) {
    requests.next();
    rememberedEmail().set(remember.control.checked ? result.email : "");
    const stepContext = { ...context, onBack: () => showFirstStep(page, context) };
    if (result instanceof SecondStep) showSecondStep(page, result, stepContext);
    else if (result instanceof NewDeviceStep) showNewDeviceStep(page, result, stepContext);
    else context.onLogIn(result);
  }

  async function offerAutofill() {
    try {
      const session = await logInByAutofill(requests.next());
      if (session) proceed(session);
    } catch (error) {
      fill(autofillProblem, notice("error", errorText(error)));
      fill(wayOut, leaveOffer(error, withPasskey));
      offerAutofillAgain();
    }
  }

  function offerAutofillAgain() {
    email.addEventListener("click", offerAutofill, { once: true });
  }

  /** @param {(extra?: Record<string, string>) => Promise<void>} attempt */
  const offeringToLeave = (attempt) => () => {
    fill(wayOut);
    return attempt().catch((error) => {
      fill(wayOut, leaveOffer(error, attempt));
      throw error;
    });
  };

  /** @param {Record<string, string>} [extra] */
  async function withPassword(extra) {
    fill(autofillProblem);
    proceed(await logIn(email.value, password.value, extra));
  }

  /** @param {Record<string, string>} [extra] */
  async function withPasskey(extra) {
    fill(autofillProblem);
    email.removeEventListener("click", offerAutofill);
    proceed(await logInWithPasskey(email.value, requests.next(), extra).finally(offerAutofillAgain));
  }

  function withAnotherDevice() {
    if (!email.reportValidity()) return;
    function onBack() {
      requests.next();
      showFirstStep(page, context);
    }
    showRequestStep(page, email.value, { ...context, signal: requests.next(), onLogIn: proceed, onBack });
  }

  offerAutofill();
  return page.show(
    t("Log in"),
    linked.has("token") ? t("Log in, or create an account, to open the link.") : t("Welcome back. Unlock your vault."),
    form(
      { submit: t("Log in"), busy: t("Unlocking…"), onSubmit: offeringToLeave(withPassword) },
      field(t("Email address"), email),
      field(t("Master password"), password),
      remember.element,
    ),
    orDivider(),
    form(
      {
        submit: t("Log in with a passkey"),
        busy: t("Waiting for your passkey…"),
        icon: "passkey",
        quiet: true,
        onSubmit: offeringToLeave(withPasskey),
      },
      autofillProblem,
    ),
    button(t("Log in with another device"), withAnotherDevice, { icon: "device" }),
    ssoButton(context.requestedAddress),
    wayOut,
    entryLinks(
      h("a", { href: "#/signup" }, t("Create an account")),
      h("a", { href: "#/hint" }, t("Get your password hint")),
    ),
  );
}
