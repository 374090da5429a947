/** @import { PublicContext } from "../routing/types.js" */

import { rememberedEmail } from "../browser/storage.js";
import { t } from "../i18n/i18n.js";
import { logInByRecoveryCode } from "../second-factors/login-step.js";
import { logIn, NewDeviceStep } from "../session/password-login.js";
import { SecondStep } from "../session/second-step.js";
import { backToLogin, entryPage } from "../ui/entry-page.js";
import { notice, toast } from "../ui/feedback.js";
import { emailInput, field, form, input } from "../ui/form.js";
import { showNewDeviceStep } from "./new-device-step.js";

/** Bitwarden's apps open this screen for a user who has lost every second factor. @param {PublicContext} context */
export function recoveryScreen(context) {
  const page = entryPage();
  const known = rememberedEmail().get();
  const email = emailInput({ value: known, autofocus: !known });
  const password = input({ type: "password", autocomplete: "current-password", required: true, autofocus: !!known });
  const code = input({ class: "mono", required: true });

  async function onSubmit() {
    // A remembered browser would skip the second step, and so leave the code unused.
    const step = await logIn(email.value, password.value, undefined, { asRemembered: false });
    if (step instanceof SecondStep) return logInByRecoveryCode(step, code.value, context.onLogIn);
    if (step instanceof NewDeviceStep) showNewDeviceStep(page, step, { ...context, onBack: show });
    else context.onLogIn(step);
    toast(t("This account has no two-step login, so the code was not used."), "info");
  }

  function show() {
    return page.show(
      t("Use your recovery code"),
      t("Enter the code that you saved when you turned on two-step login."),
      notice("warning", t("The code works once. It turns two-step login off and removes your keys.")),
      form(
        { submit: t("Turn off two-step login"), busy: t("Checking…"), onSubmit },
        field(t("Email address"), email),
        field(t("Master password"), password),
        field(t("Recovery code"), code, t("If you have lost the code too, ask the server's operator for help.")),
      ),
      backToLogin(),
    );
  }

  return show();
}
