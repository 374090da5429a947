/** @import { SecondStep } from "../account/login.js" */
/** @import { PublicVisit } from "../router.js" */
/** @import { EntryPage } from "../ui/entry-page.js" */
import { Provider } from "../account/login.js";
import { button } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { entryLinks } from "../ui/entry-page.js";
import { emblem, notice, toast } from "../ui/feedback.js";
import { checkbox, field, form, input } from "../ui/form.js";

/** @typedef {PublicVisit & { onBack: () => void }} StepVisit */

/** @param {EntryPage} page @param {SecondStep} step @param {StepVisit} visit */
export function showSecondStep(page, step, visit) {
  if (step.providers.includes(Provider.webAuthn)) showKeyStep(page, step, visit);
  else showRecoveryStep(page, step, visit);
}

/** @param {EntryPage} page @param {SecondStep} step @param {StepVisit} visit */
function showKeyStep(page, step, visit) {
  const remember = checkbox("Remember this device");
  const movedOn = new AbortController();
  visit.signal.addEventListener("abort", () => movedOn.abort());

  /** @param {string} label @param {() => void} next */
  const leave = (label, next) =>
    button(
      label,
      () => {
        movedOn.abort();
        next();
      },
      { kind: "link" },
    );

  page.show(
    "Use your security key",
    `One more step for ${step.email}. Have your key or this device's screen lock ready.`,
    h("div", { class: "halo" }, emblem("securityKey")),
    form(
      {
        submit: "Use security key",
        busy: "Waiting for your key…",
        focusSubmit: true,
        onSubmit: async () => visit.onLogIn(await step.withKey(remember.control.checked, movedOn.signal)),
      },
      remember.element,
    ),
    entryLinks(
      leave("Back", visit.onBack),
      leave("Use the recovery code", () => showRecoveryStep(page, step, visit)),
    ),
  );
}

/** @param {EntryPage} page @param {SecondStep} step @param {StepVisit} visit */
function showRecoveryStep(page, step, visit) {
  const code = input({ class: "mono", required: true, autofocus: true });
  const hasKey = step.providers.includes(Provider.webAuthn);

  async function onSubmit() {
    visit.onLogIn(await step.withRecoveryCode(code.value));
    toast("Two-step login is off. Add a key to turn it back on.", "alert");
  }

  page.show(
    "Use your recovery code",
    "Enter the code that you saved when you turned on two-step login.",
    notice("warning", "The code works once. It turns two-step login off and removes your keys."),
    form({ submit: "Log in", busy: "Checking…", onSubmit }, field("Recovery code", code)),
    entryLinks(button("Back", hasKey ? () => showKeyStep(page, step, visit) : visit.onBack, { kind: "link" })),
  );
}
