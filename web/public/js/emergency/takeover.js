/** @import { PasswordRules } from "../master-password/rules.js" */
/** @import { Relationship, View } from "./relationships.js" */

import { passwordResetFields, readKdf } from "../crypto/password-reset.js";
import { t } from "../i18n/i18n.js";
import { newPasswordFields } from "../master-password/fields.js";
import { strictestRules } from "../master-password/rules.js";
import { openDialog } from "../ui/dialog.js";
import { notice } from "../ui/feedback.js";
import { relationshipPath } from "./relationships.js";

/**
 * Wraps the grantor's key under a new master password, so that their items stay as they are.
 * @param {View} view
 * @param {Relationship} relationship
 */
export async function takeOver({ session, signal, applyChange }, relationship) {
  const { email } = relationship;
  /** @type {{ data: { enabled: boolean, data: PasswordRules | null }[] }} */
  const policies = await session.send("GET", relationshipPath(relationship, "policies"));
  if (signal.aborted) return;
  const rules = strictestRules(...policies.data.filter(({ enabled }) => enabled).map(({ data }) => data));
  const { password, fields } = newPasswordFields(rules, t("New master password"));
  // A takeover sets no hint.
  const [passwordField, confirmationField] = fields;

  async function onSubmit() {
    const grantor = await session.send("POST", relationshipPath(relationship, "takeover"));
    const userKey = await session.keys.unwrap(grantor.keyEncrypted);
    const credentials = await passwordResetFields(userKey, password.value, grantor.salt, readKdf(grantor));
    const message = t("You can now log in as {email} with the new password", { email });
    await applyChange(session.send("POST", relationshipPath(relationship, "password"), credentials), message);
  }
  await openDialog(
    { title: t("Take over {email}", { email }), submit: t("Take over"), busy: t("Saving…"), danger: true, onSubmit },
    notice(
      "warning",
      t(
        "Their devices are logged out. They lose their second factors, passkeys and API key, and leave every organization that they do not own.",
      ),
    ),
    passwordField,
    confirmationField,
  );
}
