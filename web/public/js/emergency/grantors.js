// The contact's side: the grantors who named the user as their emergency contact.

/** @import { Relationship, View } from "./relationships.js" */
import { t } from "../i18n/i18n.js";
import { button, linkButton } from "../ui/buttons.js";
import { confirmDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { badge, toastError } from "../ui/feedback.js";
import { menuButton } from "../ui/menu.js";
import { secretText } from "../ui/secret-text.js";
import { formPanel, sectionHeader } from "../ui/settings-page.js";
import { Access, EMERGENCY_PATH, relationshipPath, relationshipTable, waitText } from "./relationships.js";
import { takeOver } from "./takeover.js";

/**
 * @param {View} view
 * @param {Relationship[]} grantors
 * @param {string} fingerprint The user's own, while a grantor needs it.
 */
export function grantorsSection(view, grantors, fingerprint) {
  const title = t("People who trust you");
  return h(
    "section",
    { class: "stack" },
    sectionHeader(title),
    grantors.length > 0
      ? relationshipTable(title, grantors, statusBadge, (relationship) => actions(view, relationship))
      : h("p", { class: "muted" }, t("Nobody has named you as their emergency contact.")),
    fingerprint &&
      formPanel(
        t("Your fingerprint phrase"),
        t("Read it to the person who invited you, so that they can confirm you."),
        secretText(t("Fingerprint phrase"), fingerprint),
      ),
  );
}

/** @param {Relationship} relationship */
function statusBadge({ status }) {
  return [
    badge(t("Invites you"), "warning"),
    badge(t("Has not confirmed you yet")),
    badge(t("Ready"), "good"),
    badge(t("Access requested"), "warning"),
    badge(t("Access granted"), "good"),
  ][status];
}

/** @param {View} view @param {Relationship} relationship */
function actions(view, relationship) {
  const { session, applyChange } = view;
  const { email } = relationship;
  const accept = () =>
    applyChange(
      session.send("POST", relationshipPath(relationship, "accept"), {}),
      t("You accepted the invitation"),
    ).catch(toastError);
  const request = () =>
    confirmDialog({
      title: t("Ask {email} for access?", { email }),
      text: t("You get access when they approve, or after {wait} if they do not reject the request.", {
        wait: waitText(relationship.waitTimeDays),
      }),
      submit: t("Request access"),
      onSubmit: () =>
        applyChange(session.send("POST", relationshipPath(relationship, "initiate")), t("Access requested")),
    });
  const leave = () =>
    confirmDialog({
      title: t("Remove {email}?", { email }),
      text: t("You will not be their emergency contact, unless they invite you again."),
      submit: t("Remove"),
      danger: true,
      onSubmit: () =>
        applyChange(session.send("DELETE", relationshipPath(relationship)), t("You are not their contact any more")),
    });
  const use =
    relationship.type === Access.view
      ? linkButton(t("View the vault"), `#${EMERGENCY_PATH}/${relationship.id}`, { kind: "primary" })
      : button(t("Take over"), () => takeOver(view, relationship).catch(toastError), { kind: "danger" });

  const steps = [
    [button(t("Accept"), accept, { kind: "primary" })],
    [],
    [button(t("Request access"), request)],
    [],
    [use],
  ][relationship.status];
  const menu = menuButton(t("Actions for {name}", { name: email }), [
    { label: t("Remove"), icon: "trash", danger: true, onSelect: leave },
  ]);
  return { steps, menu };
}
