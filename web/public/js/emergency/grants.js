// The contact's side.

/** @import { Tie, View } from "./relationships.js" */
import { t } from "../i18n/i18n.js";
import { button, linkButton } from "../ui/buttons.js";
import { confirmDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { badge, toastError } from "../ui/feedback.js";
import { menuButton } from "../ui/menu.js";
import { secretText } from "../ui/secret-text.js";
import { formPanel, sectionHeader } from "../ui/settings-page.js";
import { Access, EMERGENCY_PATH, tiePath, tieTable, waitText } from "./relationships.js";
import { takeOver } from "./takeover.js";

/** @param {View} view @param {Tie[]} grants @param {string} fingerprint The user's own, while an owner needs it. */
export function grantsSection(view, grants, fingerprint) {
  const title = t("People who trust you");
  return h(
    "section",
    { class: "stack" },
    sectionHeader(title),
    grants.length > 0
      ? tieTable(title, grants, statusBadge, (tie) => actions(view, tie))
      : h("p", { class: "muted" }, t("Nobody has named you as their emergency contact.")),
    fingerprint &&
      formPanel(
        t("Your fingerprint phrase"),
        t("Read it to whoever invited you, so that they can confirm you."),
        secretText(t("Fingerprint phrase"), fingerprint),
      ),
  );
}

/** @param {Tie} tie */
function statusBadge({ status }) {
  return [
    badge(t("Invites you"), "warning"),
    badge(t("Yet to confirm you")),
    badge(t("Ready"), "good"),
    badge(t("Access requested"), "warning"),
    badge(t("Access granted"), "good"),
  ][status];
}

/** @param {View} view @param {Tie} tie */
function actions(view, tie) {
  const { session, report } = view;
  const { email } = tie;
  const accept = () =>
    report(session.send("POST", tiePath(tie, "accept"), {}), t("You accepted the invitation")).catch(toastError);
  const request = () =>
    confirmDialog({
      title: t("Ask {email} for access?", { email }),
      text: t("You get in when they approve, or after {wait} if they do not reject the request.", {
        wait: waitText(tie.waitTimeDays),
      }),
      submit: t("Request access"),
      onSubmit: () => report(session.send("POST", tiePath(tie, "initiate")), t("Access requested")),
    });
  const leave = () =>
    confirmDialog({
      title: t("Remove {email}?", { email }),
      text: t("You will not be their emergency contact, unless they invite you again."),
      submit: t("Remove"),
      danger: true,
      onSubmit: () => report(session.send("DELETE", tiePath(tie)), t("You are not their contact any more")),
    });
  const use =
    tie.type === Access.view
      ? linkButton(t("View the vault"), `#${EMERGENCY_PATH}/${tie.id}`, { kind: "primary" })
      : button(t("Take over"), () => takeOver(view, tie).catch(toastError), { kind: "danger" });

  const steps = [
    [button(t("Accept"), accept, { kind: "primary" })],
    [],
    [button(t("Request access"), request)],
    [],
    [use],
  ][tie.status];
  const menu = menuButton(t("Actions for {name}", { name: email }), [
    { label: t("Remove"), icon: "trash", danger: true, onSelect: leave },
  ]);
  return { steps, menu };
}
