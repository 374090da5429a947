/** @import { MenuItems } from "../ui/menu.js" */
/** @import { Account } from "./accounts.js" */
/** @import { ConsoleSession } from "./session.js" */
import { t } from "../i18n/i18n.js";
import { confirmDialog, openDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { notice, toast } from "../ui/feedback.js";
import { field, input } from "../ui/form.js";

/**
 * The actions on an account. Actions that would lock the admin out are not offered.
 * @param {ConsoleSession} session
 * @param {Account} account
 * @param {(deleted: boolean) => unknown} onDone
 * @returns {MenuItems}
 */
export function accountActions(session, { id, email, disabled }, onDone) {
  /** @param {string} action @param {string} outcome */
  const post = (action, outcome) => async () => {
    await session.send("POST", `users/${id}/${action}`);
    toast(outcome);
    await onDone(false);
  };
  const signOut = () =>
    confirmDialog({
      title: t("Sign out everywhere?"),
      text: t("Every session of {email} ends now. Remembered devices must use a second factor again.", { email }),
      submit: t("Sign out everywhere"),
      onSubmit: post("sign-out", t("Signed out everywhere")),
    });
  const disable = () =>
    confirmDialog({
      title: t("Disable this account?"),
      text: t("{email} is signed out and cannot log in until you enable the account again. The vault is kept.", {
        email,
      }),
      submit: t("Disable account"),
      danger: true,
      onSubmit: post("disable", t("Account disabled")),
    });
  const reset = () =>
    confirmDialog({
      title: t("Reset second factors?"),
      text: t(
        "All keys, passkeys and other second factors of {email} are removed, so the master password alone is enough to log in. Organizations that require a second factor revoke the member. First verify the identity of the person who asks for this.",
        { email },
      ),
      submit: t("Reset second factors"),
      danger: true,
      onSubmit: post("reset-second-factors", t("Second factors reset")),
    });
  const remove = () =>
    confirmDeletion({
      title: t("Delete this account?"),
      text: t(
        "The account's vault is deleted, and so is every organization that has no other member. This cannot be undone.",
      ),
      name: email,
      submit: t("Delete account"),
      async onSubmit() {
        await session.send("DELETE", `users/${id}`);
        toast(t("Account deleted"));
        await onDone(true);
      },
    });

  const other = id !== session.userId;
  return [
    { label: t("Sign out everywhere"), icon: "logOut", onSelect: signOut },
    { label: t("Lift the rate limit"), icon: "clock", onSelect: post("unlock", t("Rate limit lifted")) },
    disabled && { label: t("Enable account"), icon: "check", onSelect: post("enable", t("Account enabled")) },
    other && !disabled && { label: t("Disable account"), icon: "lock", onSelect: disable },
    other && { label: t("Reset second factors"), icon: "lifebuoy", onSelect: reset },
    other && { label: t("Delete account"), icon: "trash", danger: true, onSelect: remove },
  ];
}

/**
 * Asks for the name of what is to be deleted, so that a click on the wrong row does no harm.
 * @param {{ title: string, text: string, name: string, submit: string, onSubmit: () => unknown }} options
 */
export function confirmDeletion({ text, name, onSubmit, ...options }) {
  const typed = input({ required: true, autofocus: true });
  /** @param {string} value */
  const tidy = (value) => value.normalize().trim().replace(/\s+/g, " ").toLowerCase();
  function check() {
    if (tidy(typed.value) !== tidy(name)) throw new Error(t("That does not match. Nothing was deleted."));
    return onSubmit();
  }
  return openDialog(
    { ...options, danger: true, onSubmit: check },
    h("p", {}, h("strong", {}, name)),
    notice("warning", text),
    field(t("Type it to confirm"), typed),
  );
}
