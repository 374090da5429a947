// The grantor's side: the contacts who may ask for access to the user's vault.

/** @import { Relationship, View } from "./relationships.js" */
import { t } from "../i18n/i18n.js";
import { button } from "../ui/buttons.js";
import { confirmDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { badge, notice, placeholder, toastError } from "../ui/feedback.js";
import { menuButton } from "../ui/menu.js";
import { sectionHeader } from "../ui/settings-page.js";
import { confirmContact, editContact, inviteContact } from "./contact-dialogs.js";
import { Access, relationshipPath, relationshipTable, Status, waitText } from "./relationships.js";

/** @param {View} view @param {Relationship[]} contacts */
export function contactsSection(view, contacts) {
  const title = t("Your emergency contacts");
  const warnings = contacts
    .filter(({ status }) => status === Status.requested)
    .map(({ email, waitTimeDays }) =>
      t("{email} has asked for access, and gets it {wait} after asking unless you reject the request.", {
        email,
        wait: waitText(waitTimeDays),
      }),
    );
  const empty = placeholder("lifebuoy", t("No contacts yet"), t("A contact needs an account on this server."));
  return h(
    "section",
    { class: "stack" },
    sectionHeader(
      title,
      button(t("Add a contact"), () => inviteContact(view), { kind: "primary", icon: "plus" }),
    ),
    ...warnings.map((text) => notice("warning", text)),
    contacts.length > 0
      ? relationshipTable(title, contacts, statusBadge, (relationship) => actions(view, relationship))
      : h("div", { class: "panel" }, empty),
  );
}

/** @param {Relationship} relationship */
function statusBadge({ status }) {
  return [
    badge(t("Invited")),
    badge(t("Needs your confirmation"), "warning"),
    badge(t("Ready"), "good"),
    badge(t("Asks for access"), "bad"),
    badge(t("Has access"), "bad"),
  ][status];
}

/** @param {View} view @param {Relationship} relationship */
function actions(view, relationship) {
  const { session, applyChange, mail } = view;
  const { email, status } = relationship;
  /** @param {string} step @param {string} message */
  const take = (step, message) => applyChange(session.send("POST", relationshipPath(relationship, step)), message);
  const reject = () => take("reject", t("{email} has no access", { email })).catch(toastError);
  const approve = () =>
    confirmDialog({
      title: t("Give {email} access now?", { email }),
      text:
        relationship.type === Access.view
          ? t("They can then read every item of your own vault, passwords included.")
          : t("They can then replace your master password, which locks you out."),
      submit: t("Approve"),
      danger: true,
      onSubmit: () => take("approve", t("The request was approved")),
    });
  const remove = () =>
    confirmDialog({
      title: t("Remove {email}?", { email }),
      text: t("They can no longer ask for access. If they ever had access, rotate your vault key too."),
      submit: t("Remove"),
      danger: true,
      onSubmit: () => applyChange(session.send("DELETE", relationshipPath(relationship)), t("The contact was removed")),
    });
  const reinvite = () => take("reinvite", t("The invitation was sent"));

  const steps = [
    [],
    [button(t("Confirm"), () => confirmContact(view, relationship).catch(toastError), { kind: "primary" })],
    [],
    [button(t("Reject"), reject, { kind: "primary" }), button(t("Approve"), approve)],
    [button(t("Take access back"), reject, { kind: "danger" })],
  ][status];
  const menu = menuButton(t("Actions for {name}", { name: email }), [
    { label: t("Edit"), icon: "edit", onSelect: () => editContact(view, relationship) },
    mail && status === Status.invited && { label: t("Invite again"), icon: "mail", onSelect: reinvite },
    { label: t("Remove"), icon: "trash", danger: true, onSelect: remove },
  ]);
  return { steps, menu };
}
