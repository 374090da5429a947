import { send } from "../api/http.js";
import { deviceFields } from "../browser/storage.js";
import { phrase, t } from "../i18n/i18n.js";
import { button } from "../ui/buttons.js";
import { codeInput, yubiKeyInput } from "../ui/code-inputs.js";
import { fill, h } from "../ui/dom.js";
import { errorText, notice } from "../ui/feedback.js";
import { field, form } from "../ui/form.js";

/**
 * @typedef {object} Step
 * @property {any} challenge The provider's entry in `TwoFactorProviders2`.
 * @property {string} email
 * @property {string} masterPasswordHash
 * @property {(token: string) => Promise<unknown>} submit Rejects if the server refuses the token.
 */

/**
 * The second step of a login, by provider number.
 * @type {Map<number, { label: string, render: (step: Step) => HTMLElement }>}
 */
export const providerSteps = new Map([
  [0, { label: phrase("Authenticator app"), render: authenticatorStep }],
  [1, { label: phrase("Email"), render: emailStep }],
  [2, { label: "Duo", render: duoStep }],
  [3, { label: "YubiKey OTP", render: yubiKeyStep }],
]);

/** @param {Step} step */
function authenticatorStep(step) {
  return codeForm(step, t("Code"), codeInput(), t("The six digits that your authenticator app shows."));
}

/** @param {Step} step */
function yubiKeyStep(step) {
  return codeForm(step, t("YubiKey code"), yubiKeyInput(), t("Plug in your YubiKey and touch it. It types the code."));
}

/** @param {Step} step @param {string} label @param {HTMLInputElement} code @param {string} help */
function codeForm({ submit }, label, code, help) {
  async function onSubmit() {
    try {
      await submit(code.value);
    } catch (error) {
      // Whatever is typed next replaces the refused code.
      code.focus();
      code.select();
      throw error;
    }
  }
  return form({ submit: t("Log in"), busy: t("Checking…"), onSubmit }, field(label, code, help));
}

/** Coming back to this step must not replace a code that is on its way. @type {WeakSet<object>} */
const mailed = new WeakSet();

/** @param {Step} step */
function emailStep(step) {
  const { challenge, email, masterPasswordHash } = step;
  const status = h("div", { role: "status" });
  const sent = t("A code was sent to {email}.", { email: challenge.Email });
  const sentAgain = t("A new code was sent to {email}.", { email: challenge.Email });
  const again = button(t("Send another code"), () => mail(sentAgain), { kind: "link" });
  /** @param {string} message */
  const showSent = (message) => fill(status, notice("info", message));

  /** @param {string} message */
  async function mail(message) {
    fill(status, notice("info", t("Sending a code…")));
    try {
      const { deviceIdentifier } = deviceFields();
      const proof = { email, masterPasswordHash, ssoEmail2faSessionToken: challenge.ssoToken, ...challenge.proof };
      await send("POST", "api/two-factor/send-email-login", { ...proof, deviceIdentifier });
      mailed.add(challenge);
      showSent(message);
    } catch (error) {
      fill(status, notice("error", errorText(error)));
    }
  }

  if (mailed.has(challenge)) showSent(sent);
  else mail(sent);
  const code = codeForm(step, t("Code"), codeInput(), t("The six digits in the newest mail."));
  return h("div", { class: "stack" }, status, code, h("p", { class: "entry-links" }, again));
}

/**
 * Duo may not be framed, so it opens in a tab, from which the connector page hands the result back.
 * @param {Step} step
 */
function duoStep({ challenge, submit }) {
  if (!challenge.AuthUrl)
    return notice("error", t("Duo cannot be used now. Use another method or your recovery code."));
  const status = h("div", { role: "status" }, notice("info", t("Duo opens in a new tab.")));
  const launch = button(t("Continue with Duo"), openDuo, { kind: "primary" });
  launch.autofocus = true;
  const element = h("div", { class: "stack" }, status, h("div", { class: "actions" }, launch));
  /** @type {BroadcastChannel | undefined} */
  let channel;

  function openDuo() {
    channel ??= new BroadcastChannel("duoResult");
    channel.onmessage = ({ data }) => finish(data);
    window.open(challenge.AuthUrl, "_blank", "noopener");
    fill(status, notice("info", t("Waiting for you to approve the login in Duo’s tab…")));
  }

  /** @param {{ code: string, state: string }} result */
  async function finish({ code, state }) {
    if (!element.isConnected) return channel?.close();
    // Another tab may be logging in too.
    if (state !== challenge.State) return;
    try {
      await submit(`${code}|${state}`);
      channel?.close();
    } catch (error) {
      fill(status, notice("error", errorText(error)));
    }
  }

  return element;
}
