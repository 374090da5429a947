import { ApiError } from "../api/http.js";
import { t } from "../i18n/i18n.js";
import { button } from "../ui/buttons.js";
import { confirmDialog } from "../ui/dialog.js";

/**
 * The way into the personal vault for a member whose organization requires a single sign-on that they cannot use.
 * @param {unknown} refusal Of a login.
 * @param {(extra: Record<string, string>) => Promise<void>} logInAgain
 * @returns {HTMLElement | null} Null if leaving would not help.
 */
export function leaveOffer(refusal, logInAgain) {
  if (!(refusal instanceof ApiError && refusal.body?.MayLeave)) return null;
  const ask = () =>
    confirmDialog({
      title: t("Leave the organization?"),
      text: t(
        "Your organization requires single sign-on. You can log in without it if you leave. You keep your own items and lose the shared ones. To come back you need a new invitation.",
      ),
      submit: t("Leave and log in"),
      busy: t("Checking…"),
      danger: true,
      onSubmit: () => logInAgain({ leaveOrganization: "1" }),
    });
  return button(t("I cannot use single sign-on"), ask, { kind: "link" });
}
