/** @import { NewDeviceStep } from "../session/password-login.js" */
/** @import { EntryPage } from "../ui/entry-page.js" */
/** @import { StepContext } from "../second-factors/login-step.js" */

import { t } from "../i18n/i18n.js";
import { button } from "../ui/buttons.js";
import { codeInput } from "../ui/code-inputs.js";
import { entryLinks } from "../ui/entry-page.js";
import { toast, toastError } from "../ui/feedback.js";
import { field, form } from "../ui/form.js";

/** @param {EntryPage} page @param {NewDeviceStep} step @param {StepContext} context */
export function showNewDeviceStep(page, step, { onLogIn, onBack }) {
  const code = codeInput();
  const resend = () => step.resend().then(() => toast(t("A new code is on its way"), "mail"), toastError);

  page.show(
    t("Verify this device"),
    t("This browser is new to your account. Enter the six-digit code that was mailed to {email}.", {
      email: step.email,
    }),
    form(
      { submit: t("Log in"), busy: t("Checking…"), onSubmit: async () => onLogIn(await step.withCode(code.value)) },
      field(t("Verification code"), code),
    ),
    entryLinks(button(t("Back"), onBack, { kind: "link" }), button(t("Send a new code"), resend, { kind: "link" })),
  );
}
