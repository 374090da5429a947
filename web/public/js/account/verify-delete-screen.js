/** @import { PublicContext } from "../routing/types.js" */

import { send } from "../api/http.js";
import { t } from "../i18n/i18n.js";
import { h } from "../ui/dom.js";
import { backToLogin, entryLinks, entryPage } from "../ui/entry-page.js";
import { notice } from "../ui/feedback.js";
import { form } from "../ui/form.js";

/**
 * Waits for a click: mail scanners open links too.
 * @param {PublicContext} context
 */
export function verifyDeleteScreen({ params }) {
  const page = entryPage();

  async function onSubmit() {
    await send("POST", "api/accounts/delete-recover-token", {
      userId: params.get("userId"),
      token: params.get("token"),
    });
    page.show(t("Account deleted"), t("The account and everything in its vault are gone."), backToLogin());
  }

  return page.show(
    t("Delete your account?"),
    t("You asked to delete {account}.", { account: params.get("email") ?? t("your account") }),
    notice("warning", t("Every item in the vault is deleted with it. This cannot be undone.")),
    form({ submit: t("Delete account"), busy: t("Deleting…"), danger: true, onSubmit }),
    entryLinks(h("a", { href: "#/login" }, t("Keep my account"))),
  );
}
