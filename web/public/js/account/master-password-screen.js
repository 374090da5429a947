/** @import { Proof } from "../session/confirm-identity.js" */
/** @import { PasswordRules } from "../master-password/rules.js" */
/** @import { PrivateContext } from "../routing/types.js" */

import { t } from "../i18n/i18n.js";
import { newPasswordFields } from "../master-password/fields.js";
import { afterIdentityCheck } from "../session/confirm-identity.js";
import { button } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { entryLinks, entryPage } from "../ui/entry-page.js";
import { notice, toast } from "../ui/feedback.js";
import { form, input } from "../ui/form.js";
import { settingsPage } from "../ui/settings-page.js";
import { changePassword, fetchPasswordRules, replaceTemporaryPassword } from "./credentials.js";
import { kdfSetting } from "./kdf.js";

/** @param {PrivateContext} context */
export function masterPasswordScreen(context) {
  return settingsPage(
    t("Master password"),
    t("It encrypts the key to your vault, and never leaves your devices."),
    h("div", { class: "panel form-panel" }, afterConfirmation(context)),
    kdfSetting(context),
  );
}

/** All that a user sees whose password an organization has set, or finds too weak. @param {PrivateContext} context */
export function requiredPasswordScreen(context) {
  const { session, onLogOut } = context;
  const temporary = session.passwordProblem === "temporary";
  return entryPage().show(
    t("Choose a new master password"),
    temporary
      ? t("An administrator of your organization has reset your master password. Choose one that only you know.")
      : t("Your master password does not meet the rules of your organization."),
    temporary
      ? passwordForm(context, session.passwordRules, (next) => replaceTemporaryPassword(session, next))
      : afterConfirmation(context),
    entryLinks(button(t("Log out"), onLogOut, { kind: "link" })),
  );
}

/** @param {PrivateContext} context */
function afterConfirmation(context) {
  const { session } = context;
  /** @param {Proof} proof */
  const render = async (proof) =>
    passwordForm(context, await fetchPasswordRules(session, proof), (next) => changePassword(session, proof, next));
  return afterIdentityCheck(h("div"), session, t("to change your master password"), render);
}

/**
 * @param {PrivateContext} context
 * @param {PasswordRules} rules
 * @param {(next: { password: string, hint: string }) => Promise<void>} save
 */
function passwordForm({ session, onLogOut }, rules, save) {
  const { password, hint, fields } = newPasswordFields(rules, t("New master password"));
  password.autofocus = true;
  async function onSubmit() {
    await save({ password: password.value, hint: hint.value.trim() });
    onLogOut();
    toast(t("Your master password was changed. Log in again."));
  }
  return form(
    { submit: t("Change master password"), busy: t("Saving…"), onSubmit },
    // Tells a password manager whose password this is.
    input({ autocomplete: "username", hidden: true, value: session.email }),
    ...fields,
    notice(
      "info",
      t(
        "Every device is logged out. Your passkeys keep working. Your recovery phrase, if you have one, stops working.",
      ),
      " ",
      t("So does your two-step recovery code. You get a new one after you log in again."),
    ),
  );
}
