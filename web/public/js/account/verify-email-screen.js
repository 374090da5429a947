/** @import { PublicContext } from "../routing/types.js" */

import { send } from "../api/http.js";
import { t } from "../i18n/i18n.js";
import { h } from "../ui/dom.js";
import { entryPage } from "../ui/entry-page.js";
import { errorText, loading, notice } from "../ui/feedback.js";

/** @param {PublicContext} context */
export function verifyEmailScreen({ params }) {
  const page = entryPage();
  const onward = h("a", { class: "button primary", href: "#/vault" }, t("Go to your vault"));
  send("POST", "api/accounts/verify-email-token", { userId: params.get("userId"), token: params.get("token") }).then(
    () => page.show(t("Email address verified"), t("Thank you. There is nothing more to do."), onward),
    (error) => page.show(t("The address was not verified"), "", notice("error", errorText(error)), onward),
  );
  return page.show(t("Verify your email address"), "", loading(t("Checking the link…")));
}
