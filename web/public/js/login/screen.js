/** @import { PublicContext } from "../routing/types.js" */
/** @import { EntryPage } from "../ui/entry-page.js" */

import { ApiError } from "../api/http.js";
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
import { confirmDialog } from "../ui/dialog.js";
import { fill, h } from "../ui/dom.js";
import { entryLinks, entryPage } from "../ui/entry-page.js";
import { errorText, notice } from "../ui/feedback.js";
import { checkbox, emailInput, field, form, input, orDivider } from "../ui/form.js";
import { LatestTask } from "../ui/latest-task.js";
import { inspectorPanel } from "../webauthn/inspector-panel.js";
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
      offerAutofillAgain();
    }
  }

  function offerAutofillAgain() {
    email.addEventListener("click", offerAutofill, { once: true });
  }

  async function withPassword() {
    fill(autofillProblem);
    try {
      proceed(await logIn(email.value, password.value));
    } catch (error) {
      if (error instanceof ApiError && error.code === "sso" && error.body.MayLeave) {
        fill(wayOut, button(t("Leave the organization instead"), askToLeave));
      }
      throw error;
    }
  }

  function askToLeave() {
    return confirmDialog({
      title: t("Leave the organization instead"),
      text: t("Its items leave your vault. To come back you need a new invitation."),
      submit: t("Leave the organization"),
      danger: true,
      onSubmit: async () => proceed(await logIn(email.value, password.value, true)),
    });
  }

  async function withPasskey() {
    fill(autofillProblem);
    email.removeEventListener("click", offerAutofill);
    proceed(await logInWithPasskey(email.value, requests.next()).finally(offerAutofillAgain));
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
      { submit: t("Log in"), busy: t("Unlocking…"), onSubmit: withPassword },
      field(t("Email address"), email),
      field(t("Master password"), password),
      remember.element,
    ),
    wayOut,
    orDivider(),
    form(
      {
        submit: t("Log in with a passkey"),
        busy: t("Waiting for your passkey…"),
        icon: "passkey",
        quiet: true,
        onSubmit: withPasskey,
      },
      autofillProblem,
    ),
    button(t("Log in with another device"), withAnotherDevice, { icon: "device" }),
    ssoButton(context.requestedAddress),
    entryLinks(
      h("a", { href: "#/signup" }, t("Create an account")),
      h("a", { href: "#/hint" }, t("Get your password hint")),
    ),
  );
}
