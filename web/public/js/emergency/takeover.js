/** @import { PasswordRules } from "../master-password/rules.js" */
/** @import { Tie, View } from "./relationships.js" */

import { deriveMasterKey } from "../crypto/master-key.js";
import { t } from "../i18n/i18n.js";
import { newPasswordFields } from "../master-password/fields.js";
import { strictestRules } from "../master-password/rules.js";
import { openDialog } from "../ui/dialog.js";
import { notice } from "../ui/feedback.js";
import { tiePath } from "./relationships.js";

/** Wraps the owner's key under a new master password, so that their items stay as they are. @param {View} view @param {Tie} tie */
export async function takeOver({ session, signal, report }, tie) {
  const { email } = tie;
  /** @type {{ data: { enabled: boolean, data: PasswordRules | null }[] }} */
  const policies = await session.send("GET", tiePath(tie, "policies"));
  if (signal.aborted) return;
  const rules = strictestRules(...policies.data.filter(({ enabled }) => enabled).map(({ data }) => data));
  const { password, fields } = newPasswordFields(rules, t("New master password"));
  // A takeover sets no hint.
  const [passwordField, confirmationField] = fields;

  async function onSubmit() {
    const owner = await session.send("POST", tiePath(tie, "takeover"));
    const { kdf: kdfType, kdfIterations: iterations, kdfMemory: memory, kdfParallelism: parallelism } = owner;
    const userKey = await session.keys.unwrap(owner.keyEncrypted);
    const { hash, key } = await deriveMasterKey(password.value, owner.salt, {
      kdfType,
      iterations,
      memory,
      parallelism,
    });
    const credentials = { newMasterPasswordHash: hash, key: await userKey.wrapWith(key) };
    const news = t("You can now log in as {email} with the new password", { email });
    await report(session.send("POST", tiePath(tie, "password"), credentials), news);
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
