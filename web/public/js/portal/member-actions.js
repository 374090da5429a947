/** @import { IconName } from "../ui/icons.js" */
/** @import { MenuItems } from "../ui/menu.js" */
/** @import { Member, Portal } from "./portal.js" */

import { fromBase64 } from "../crypto/encoding.js";
import { fetchFingerprint } from "../crypto/fingerprint.js";
import { phrase, t } from "../i18n/i18n.js";
import { openDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { showHistory } from "./events.js";
import { showLinks } from "./invitation-links.js";
import { editMember } from "./member-editor.js";
import { organizationPath } from "./portal.js";
import { recoverAccount } from "./recovery.js";
import { can, hasAllRightsOf, Status } from "./rights.js";
import { confirmWithNames, fingerprintText, idsOf } from "./widgets.js";

/**
 * @typedef {{ label: string, text: string, done: string, method: string, path: string, danger?: boolean }} BulkAction
 */

/** @type {Record<string, BulkAction>} */
const BULK_ACTIONS = {
  reinvite: {
    label: phrase("Send the invitation again"),
    text: phrase("They get a new link, and the earlier one stops working."),
    done: phrase("Invitation sent"),
    method: "POST",
    path: "/users/reinvite",
  },
  restore: {
    label: phrase("Restore access"),
    text: phrase("They get back their earlier status, role and collections."),
    done: phrase("Access restored"),
    method: "PUT",
    path: "/users/restore",
  },
  revoke: {
    label: phrase("Revoke access"),
    text: phrase("They lose all access until you restore it. Change the passwords that they knew."),
    done: phrase("Access revoked"),
    method: "PUT",
    path: "/users/revoke",
    danger: true,
  },
  remove: {
    label: phrase("Remove from the organization"),
    text: phrase("They lose all access, and need a new invitation to come back. Change the passwords that they knew."),
    done: phrase("Removed from the organization"),
    method: "POST",
    path: "/users/remove",
    danger: true,
  },
};

/**
 * Each action takes those of the chosen members to whom it applies.
 * @param {Portal} portal
 * @param {Member[]} chosen
 * @param {{ mail: boolean, recovers: boolean }} facts Whether the server sends mail, and account recovery is on.
 * @returns {MenuItems}
 */
export function memberActions(portal, chosen, { mail, recovers }) {
  const membership = portal.organization;
  const manager = can(membership, "manageUsers");
  const one = chosen.length === 1 && chosen[0];
  const below = chosen.filter(
    (member) => member.id !== membership.organizationUserId && hasAllRightsOf(membership, member),
  );
  const managed = manager ? below : [];
  const withStatus = (/** @type {number[]} */ ...statuses) => managed.filter(({ status }) => statuses.includes(status));
  const [invited, accepted] = [withStatus(Status.invited), withStatus(Status.accepted)];
  const recoverable =
    one &&
    below.length > 0 &&
    one.resetPasswordEnrolled &&
    one.status === Status.confirmed &&
    recovers &&
    can(membership, "manageResetPassword");

  /** @param {BulkAction} action @param {IconName} icon @param {Member[]} members */
  const offer = (action, icon, members) =>
    members.length > 0 && {
      label: t(action.label),
      icon,
      danger: action.danger,
      onSelect: () => ask(portal, action, members),
    };

  return [
    accepted.length > 0 && { label: t("Confirm"), icon: "check", onSelect: () => confirmMembers(portal, accepted) },
    one &&
      manager &&
      hasAllRightsOf(membership, one) && { label: t("Edit"), icon: "edit", onSelect: () => editMember(portal, one) },
    mail
      ? offer(BULK_ACTIONS.reinvite, "mail", invited)
      : invited.length > 0 && {
          label: t("New invitation link"),
          icon: "link",
          onSelect: () => showLinks(portal, invited),
        },
    recoverable && { label: t("Recover account"), icon: "lifebuoy", onSelect: () => recoverAccount(portal, one) },
    one &&
      can(membership, "accessEventLogs") && {
        label: t("Events"),
        icon: "clock",
        onSelect: () => showHistory(portal, one.email, `${organizationPath(membership.id)}/users/${one.id}/events`),
      },
    offer(BULK_ACTIONS.restore, "undo", withStatus(Status.revoked)),
    offer(BULK_ACTIONS.revoke, "lock", withStatus(Status.invited, Status.accepted, Status.confirmed)),
    offer(BULK_ACTIONS.remove, "trash", managed),
  ];
}

/** @param {Portal} portal @param {BulkAction} action @param {Member[]} members */
function ask(portal, { label, text, done, method, path, danger }, members) {
  async function onSubmit() {
    await portal.send(method, path, { ids: idsOf(members) });
    await portal.changed(t(done));
  }
  return confirmWithNames(
    { title: t(label), text: t(text), submit: t(label), danger, onSubmit },
    members.map(({ email }) => email),
  );
}

/**
 * The organization's key goes only to the public keys whose phrases were shown.
 * @param {Portal} portal
 * @param {Member[]} members
 */
async function confirmMembers(portal, members) {
  /** @type {{ data: { id: string, userId: string, key: string }[] }} */
  const { data } = await portal.send("POST", "/users/public-keys", { ids: idsOf(members) });
  const waiting = members.flatMap(({ id, email }) =>
    data
      .filter((entry) => entry.id === id)
      .map(({ userId, key }) => ({ id, email, userId, publicKey: fromBase64(key) })),
  );
  if (waiting.length === 0) return portal.changed(t("They no longer wait for confirmation"));
  const phrases = await Promise.all(
    waiting.map(async ({ email, userId, publicKey }) =>
      fingerprintText(email, await fetchFingerprint(userId, publicKey)),
    ),
  );

  async function onSubmit() {
    const keys = await Promise.all(
      waiting.map(async ({ id, publicKey }) => ({ id, key: await portal.key.wrapFor(publicKey) })),
    );
    await portal.send("POST", "/users/confirm", { keys });
    await portal.changed(t("Membership confirmed"));
  }

  const text = t(
    "When you confirm members, they receive the organization's key. Ask each person for their fingerprint phrase, in person or on a call. Continue only if it matches the phrase below.",
  );
  await openDialog(
    { title: t("Compare fingerprint phrases"), submit: t("Confirm"), onSubmit },
    h("p", { class: "muted" }, text),
    ...phrases,
  );
}
