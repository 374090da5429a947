/** @import { PublicContext } from "../routing/types.js" */

import { send } from "../api/http.js";
import { t } from "../i18n/i18n.js";
import { h } from "../ui/dom.js";
import { entryPage } from "../ui/entry-page.js";
import { errorText, notice } from "../ui/feedback.js";
import { form } from "../ui/form.js";

/**
 * Waits for a click, because a mail scanner that opens the link would give the address to whoever made the account.
 * @param {PublicContext} context
 */
export function verifyEmailScreen({ params }) {
  const page = entryPage();
  const onward = h("a", { class: "button primary", href: "#/vault" }, t("Go to your vault"));
  const onSubmit = () =>
    send("POST", "api/accounts/verify-email-token", { userId: params.get("userId"), token: params.get("token") }).then(
      () => page.show(t("Email address verified"), t("Thank you. There is nothing more to do."), onward),
      (error) => page.show(t("The address was not verified"), "", notice("error", errorText(error)), onward),
    );
  return page.show(
    t("Verify your email address"),
    t("Continue only if you created the account yourself. Otherwise you give your address to someone else's account."),
    form({ submit: t("Verify my address"), busy: t("Checking the link…"), onSubmit }),
  );
}
