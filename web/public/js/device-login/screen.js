/** @import { PrivateContext } from "../routing/types.js" */
/** @import { LoginRequest } from "./requests.js" */
import { t } from "../i18n/i18n.js";
import { NotificationType, onNotification } from "../live/notifications.js";
import { h } from "../ui/dom.js";
import { placeholder } from "../ui/feedback.js";
import { loaded } from "../ui/loaded.js";
import { formPanel, settingsPage } from "../ui/settings-page.js";
import { listPending, requestForm } from "./requests.js";

/** @param {PrivateContext} context */
export function loginRequestsScreen({ session, signal }) {
  /** @param {LoginRequest[]} requests @returns {HTMLElement[]} */
  function render(requests) {
    if (requests.length > 0) {
      return requests.map((request) => formPanel(t("Is this you?"), "", requestForm(session, request, list.reload)));
    }
    const text = t("Choose “Log in with another device” on a device that has logged in before. It then shows up here.");
    return [h("div", { class: "panel" }, placeholder("device", t("No device is waiting"), text))];
  }
  const list = loaded(() => listPending(session), render);
  onNotification(session, [NotificationType.loginRequested, NotificationType.connected], list.reload, signal);
  return settingsPage(
    t("Login requests"),
    t("Approve the login of another device, so that you do not have to type your master password there."),
    list.element,
  );
}
