/** @import { NewDeviceStep } from "../account/login.js" */
/** @import { EntryPage } from "../ui/entry-page.js" */
/** @import { StepVisit } from "./second-step.js" */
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
      () => toast("A new code is on its way", "mail"),
      (error) => toast(errorText(error), "alert"),
    );

  page.show(
    "Verify this device",
    `This browser is new to your account. Enter the six-digit code that was mailed to ${step.email}.`,
    form(
      { submit: "Log in", busy: "Checking…", onSubmit: async () => onLogIn(await step.withCode(code.value)) },
      field("Verification code", code),
    ),
    entryLinks(button("Back", onBack, { kind: "link" }), button("Send a new code", resend, { kind: "link" })),
  );
}
