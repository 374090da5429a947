/** @import { PrivateContext } from "../routing/types.js" */

import { rememberedEmail, rememberToken } from "../browser/storage.js";
import { t } from "../i18n/i18n.js";
import { irreversibleSetting } from "../session/irreversible-setting.js";
import { toast, toastError } from "../ui/feedback.js";
import { vaultOf } from "../vault/vault.js";

/** @param {PrivateContext} context */
export function deletionSettings({ session, onLogOut }) {
  const purge = {
    title: t("Empty the vault"),
    text: t("Deletes all your items and folders, and keeps the account."),
    purpose: t("to empty your vault"),
    question: t("Empty your vault?"),
    consequence: t(
      "Your items, their attachments and your folders are deleted permanently. Items of organizations are not deleted.",
    ),
  };
  const deletion = {
    title: t("Delete account"),
    text: t("Deletes the account and everything in its vault."),
    purpose: t("to delete your account"),
    question: t("Delete your account?"),
    consequence: t("Every item in the vault is deleted with it. This cannot be undone."),
  };
  return [
    irreversibleSetting(session, purge, async (proof) => {
      await session.send("POST", "api/ciphers/purge", proof);
      toast(t("Your vault is empty"));
      await vaultOf(session).sync().catch(toastError);
    }),
    irreversibleSetting(session, deletion, async (proof) => {
      await session.send("DELETE", "api/accounts", proof);
      rememberToken(session.email).set("");
      if (rememberedEmail().get() === session.email) rememberedEmail().set("");
      onLogOut();
      toast(t("Account deleted"));
    }),
  ];
}
