/** @import { SecondStep } from "../session/second-step.js" */
/** @import { PublicContext } from "../routing/types.js" */
/** @import { Child } from "../ui/dom.js" */
/** @import { EntryPage } from "../ui/entry-page.js" */

import { ApiError } from "../api/http.js";
import { phrase, t } from "../i18n/i18n.js";
import { Provider } from "../session/second-step.js";
import { button } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { entryLinks } from "../ui/entry-page.js";
import { emblem, notice, toast } from "../ui/feedback.js";
import { checkbox, field, form, input } from "../ui/form.js";
import { formatDateTime } from "../ui/format.js";
import { LatestTask } from "../ui/latest-task.js";
import { providerSteps } from "./login-forms.js";

/** @typedef {PublicContext & { onBack: () => void }} StepContext */

/** The strongest first: security key, YubiKey OTP, Duo, authenticator app, email. */
const PREFERENCE = [Provider.webAuthn, 3, 2, 0, 1];

/** @param {number} provider */
const labelOf = (provider) => t(providerSteps.get(provider)?.label ?? phrase("Security key"));

/**
 * Says when a delayed recovery code will work, in the user's language and time zone.
 * @param {unknown} cause
 * @returns {never}
 */
function explainDelay(cause) {
  if (!(cause instanceof ApiError && cause.code === "recovery-delayed")) throw cause;
  // The server names the minute in which the delay ends.
  const from =
    Date.parse(cause.serverMessage.match(/\d+ \w+ \d{4}, \d\d:\d\d UTC/)?.[0].replace(",", "") ?? "") + 60_000;
  if (Number.isNaN(from)) throw cause;
  const message = t("The code is correct, but this server delays its use. Enter it again from {time}, within 7 days.", {
    time: formatDateTime(from),
  });
  throw new Error(message, { cause });
}

/** @param {SecondStep} step @param {string} code @param {PublicContext["onLogIn"]} onLogIn */
export async function logInByRecoveryCode(step, code, onLogIn) {
  onLogIn(await step.withRecoveryCode(code).catch(explainDelay));
  toast(t("Two-step login is off. Add a key to turn it back on."), "alert");
}

/** @param {EntryPage} page @param {SecondStep} step @param {StepContext} context */
export function showSecondStep(page, step, { signal, onLogIn, onBack }) {
  const offered = PREFERENCE.filter((provider) => step.providers.includes(provider));
  const remember = checkbox(t("Remember this device"));
  const tasks = new LatestTask(signal);
  const lead = t("One more step for {email}.", { email: step.email });

  /** Ends whatever the current method is waiting for. @param {() => void} next */
  const leaveFor = (next) => () => {
    tasks.next();
    next();
  };

  /** @param {number} provider @returns {HTMLElement} */
  function showMethod(provider) {
    const others = offered
      .filter((other) => other !== provider)
      .map((other) => button(labelOf(other), () => showMethod(other)));
    const footer = [
      others.length > 0 &&
        h("div", { class: "other-methods" }, h("p", { class: "or" }, t("or use another method")), ...others),
      entryLinks(
        button(t("Back"), leaveFor(onBack), { kind: "link" }),
        button(t("Use the recovery code"), leaveFor(showRecovery), { kind: "link" }),
      ),
    ];
    const taskSignal = tasks.next();
    const method = providerSteps.get(provider);
    if (!method) return showKey(taskSignal, footer);

    const { email, masterPasswordHash } = step;
    /** @param {string} token */
    const submit = async (token) => onLogIn(await step.withToken(provider, token, remember.control.checked));
    const body = method.render({ challenge: step.challenges[provider], email, masterPasswordHash, submit });
    return page.show(t(method.label), lead, remember.element, body, ...footer);
  }

  /** @param {AbortSignal} taskSignal @param {Child[]} footer */
  function showKey(taskSignal, footer) {
    const onSubmit = async () => onLogIn(await step.withKey(remember.control.checked, taskSignal));
    return page.show(
      t("Use your security key"),
      `${lead} ${t("Have your key or this device's screen lock ready.")}`,
      h("div", { class: "halo" }, emblem("securityKey")),
      form(
        { submit: t("Use security key"), busy: t("Waiting for your key…"), focusSubmit: true, onSubmit },
        remember.element,
      ),
      ...footer,
    );
  }

  function showRecovery() {
    const code = input({ class: "mono", required: true, autofocus: true });
    const onSubmit = () => logInByRecoveryCode(step, code.value, onLogIn);
    page.show(
      t("Use your recovery code"),
      t("Enter the code that you saved when you turned on two-step login."),
      notice("warning", t("The code works once. It turns two-step login off and removes your keys.")),
      form({ submit: t("Log in"), busy: t("Checking…"), onSubmit }, field(t("Recovery code"), code)),
      entryLinks(button(t("Back"), offered.length > 0 ? () => showMethod(offered[0]) : onBack, { kind: "link" })),
    );
  }

  if (offered.length > 0) showMethod(offered[0]);
  else showRecovery();
}
