/** @import { PublicVisit } from "../router.js" */
import { send } from "../api/http.js";
import { h } from "../ui/dom.js";
import { entryPage } from "../ui/entry-page.js";
import { errorText, loading, notice } from "../ui/feedback.js";

/** @param {PublicVisit} visit */
export function verifyEmailScreen({ params }) {
  const page = entryPage();
  const onward = h("a", { class: "button primary", href: "#/vault" }, "Go to your vault");
  send("POST", "api/accounts/verify-email-token", { userId: params.get("userId"), token: params.get("token") }).then(
    () => page.show("Email address verified", "Thank you. There is nothing more to do.", onward),
    (error) => page.show("The address was not verified", "", notice("error", errorText(error)), onward),
  );
  return page.show("Verify your email address", "", loading("Checking the link…"));
}
