/** @import { Member, Portal } from "./portal.js" */

import { decryptWith } from "../crypto/key-pair.js";
import { passwordResetFields, readKdf } from "../crypto/password-reset.js";
import { UserKey } from "../crypto/user-key.js";
import { generatePassword } from "../generator/generate.js";
import { t } from "../i18n/i18n.js";
import { confirmDialog, showDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { secretText } from "../ui/secret-text.js";

const TEMPORARY_PASSWORD = {
  length: 16,
  upper: true,
  lower: true,
  digits: true,
  symbols: true,
  minDigits: 1,
  minSymbols: 1,
  avoidAmbiguous: true,
};

/** Gives an enrolled member a temporary master password. @param {Portal} portal @param {Member} member */
export async function recoverAccount(portal, { id, email }) {
  const password = generatePassword(TEMPORARY_PASSWORD).text;
  const done = await confirmDialog({
    title: t("Recover the account of {email}?", { email }),
    text: t(
      "Their master password is replaced by a temporary one, which you see next. They are logged out everywhere, and lose their API key. Their two-step login stays.",
    ),
    submit: t("Recover account"),
    danger: true,
    onSubmit: () => resetPassword(portal, id, password),
  });
  if (!done) return;
  const text = t(
    "Pass this temporary password to {email} in person or on a call. It is shown only now, and they must replace it when they log in.",
    { email },
  );
  await showDialog(
    { title: t("Account recovered") },
    h("p", { class: "muted" }, text),
    secretText(t("Temporary password"), password),
  );
}

/** @param {Portal} portal @param {string} id @param {string} password */
async function resetPassword(portal, id, password) {
  const details = await portal.send("GET", `/users/${id}/reset-password-details`);
  const { resetPasswordKey, masterPasswordSalt } = details;
  const privateKey = await portal.key.decrypt(details.encryptedPrivateKey);
  const userKey = await UserKey.import(await decryptWith(privateKey, resetPasswordKey));
  const fields = await passwordResetFields(userKey, password, masterPasswordSalt, readKdf(details));
  await portal.send("PUT", `/users/${id}/reset-password`, { ...fields, resetPasswordKey });
}
