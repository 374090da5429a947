/** @import { NewDeviceStep } from "../session/password-login.js" */
/** @import { EntryPage } from "../ui/entry-page.js" */
/** @import { StepVisit } from "../second-factors/login-step.js" */
import { t } from "../i18n/i18n.js";
import { button } from "../ui/buttons.js";
import { entryLinks } from "../ui/entry-page.js";
import { errorText, toast } from "../ui/feedback.js";
import { field, form, input } from "../ui/form.js";

/** @param {EntryPage} page @param {NewDeviceStep} step @param {StepVisit} visit */
export function showNewDeviceStep(page, step, { onLogIn, onBack }) {
  const code = input({
    class: "mono",
    inputmode: "numeric",
    autocomplete: "one-time-code",
    required: true,
    autofocus: true,
  });
  const resend = () =>
    step.resend().then(
      () => toast(t("A new code is on its way"), "mail"),
      (error) => toast(errorText(error), "alert"),
    );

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
