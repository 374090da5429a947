/** @import { Session } from "../session/session.js" */
/** @import { PrivateContext } from "../routing/types.js" */

import { t } from "../i18n/i18n.js";
import { currentPasswordField } from "../session/confirm-identity.js";
import { button } from "../ui/buttons.js";
import { codeInput } from "../ui/code-inputs.js";
import { openDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { notice, toast, toastError } from "../ui/feedback.js";
import { emailInput, field } from "../ui/form.js";
import { setting } from "../ui/settings-page.js";
import { beginEmailChange } from "./credentials.js";

/** @param {PrivateContext} context @param {{ mail: boolean, verified: boolean }} state */
export function emailSetting(context, { mail, verified }) {
  return setting(
    t("Email address"),
    context.session.email,
    button(t("Change email address"), () => askForAddress(context, mail)),
    h("div", { class: "setting-result" }, mail && !verified && unverifiedNotice(context.session)),
  );
}

/** @param {Session} session */
export function unverifiedNotice(session) {
  const mailLink = () =>
    session
      .send("POST", "api/accounts/verify-email")
      .then(() => toast(t("A link was mailed to {email}", { email: session.email }), "mail"), toastError);
  return notice(
    "info",
    t("Your email address is not verified yet."),
    " ",
    button(t("Mail me a link"), mailLink, { kind: "link" }),
  );
}

/** @param {PrivateContext} context @param {boolean} mail Whether the server can mail a code to the new address. */
async function askForAddress({ session, onLogOut }, mail) {
  const title = t("Change email address");
  const address = emailInput({ autocomplete: "email", autofocus: true });
  const password = currentPasswordField();
  const code = codeInput();
  /** @type {(code: string) => Promise<void>} */
  let complete;

  async function begin() {
    complete = await beginEmailChange(session, password.control.value, address.value);
    if (!mail) await finish();
  }

  async function finish() {
    await complete(code.value);
    onLogOut();
    toast(t("Your address was changed. Log in with {email}.", { email: address.value.trim() }));
  }

  const begun = await openDialog(
    { title, submit: mail ? t("Send code") : t("Save"), busy: t("Checking…"), onSubmit: begin },
    field(t("New email address"), address),
    password.element,
    notice("info", t("Every device is logged out, and you log in with the new address from then on.")),
  );
  if (!begun || !mail) return;
  await openDialog(
    { title, submit: t("Save"), busy: t("Checking…"), onSubmit: finish },
    h("p", { class: "muted" }, t("A code was sent to {email}.", { email: address.value.trim() })),
    field(t("Code"), code),
  );
}
