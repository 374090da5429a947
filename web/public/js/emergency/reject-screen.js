/** @import { PublicContext } from "../routing/types.js" */

import { send } from "../api/http.js";
import { t } from "../i18n/i18n.js";
import { backToLogin, entryPage } from "../ui/entry-page.js";
import { form } from "../ui/form.js";

/**
 * Waits for a click: mail scanners open links too.
 * @param {PublicContext} context
 */
export function rejectEmergencyScreen({ params }) {
  const page = entryPage();

  async function onSubmit() {
    await send("POST", "api/emergency-access/reject-by-link", { token: params.get("token") });
    page.show(
      t("Request rejected"),
      t("Your contact has no access. They stay your contact, and can ask again."),
      backToLogin(),
    );
  }

  return page.show(
    t("Reject emergency access?"),
    t("One of your emergency contacts has asked for access to your vault."),
    form({ submit: t("Reject the request"), busy: t("Rejecting…"), onSubmit }),
  );
}
