/** @import { Member, Portal } from "./portal.js" */
import { fetchConfig } from "../api/config.js";
import { phrase, plural, t } from "../i18n/i18n.js";
import { button } from "../ui/buttons.js";
import { badge, notice, toastError } from "../ui/feedback.js";
import { vaultOf } from "../vault/vault.js";
import { listing } from "./listing.js";
import { memberActions } from "./member-actions.js";
import { invite } from "./member-editor.js";
import { recoveryPolicy } from "./policy-kinds.js";
import { can, roleName, Status } from "./rights.js";
import { badgeRow, badges, namesIn } from "./widgets.js";

/** @type {Map<number, [label: string, tone: "" | "good" | "warning" | "bad"]>} */
const STATUSES = new Map([
  [Status.invited, [phrase("Invited"), ""]],
  [Status.accepted, [phrase("Needs confirmation"), "warning"]],
  [Status.confirmed, [phrase("Confirmed"), "good"]],
  [Status.revoked, [phrase("Revoked"), "bad"]],
]);

/** @param {Portal} portal */
export async function membersSection(portal) {
  const membership = portal.organization;
  const [members, groups, { mail }, vault] = await Promise.all([
    /** @type {Promise<Member[]>} */ (portal.list("/users")),
    portal.groups(),
    fetchConfig(),
    vaultOf(portal.session).ready(),
  ]);
  const manager = can(membership, "manageUsers");
  const groupNames = namesIn(groups);
  const recovers = () =>
    recoveryPolicy(vault.policies.filter(({ organizationId }) => organizationId === membership.id)).enabled;
  const waiting = members.filter(({ status }) => status === Status.accepted).length;
  const reminder = plural(
    waiting,
    "{count} member has accepted, and has no access until you confirm them.",
    "{count} members have accepted, and have no access until you confirm them.",
  );

  return [
    manager && waiting > 0 && notice("warning", reminder),
    listing(portal.view, {
      label: t("Members"),
      rows: members,
      nameOf: ({ email }) => email,
      noteOf: ({ id, name }) => (id === membership.organizationUserId ? t("You") : name),
      columns: [
        { title: t("Status"), cell: statusBadge },
        { title: t("Role"), cell: roleName },
        { title: t("Groups"), cell: (member) => badges(groupNames(member.groups)) },
        { title: t("Security"), cell: securityBadges },
      ],
      filters: [
        { label: t("All members"), keeps: () => true },
        ...[...STATUSES].map(([status, [label]]) => ({
          label: t(label),
          keeps: (/** @type {Member} */ member) => member.status === status,
        })),
        {
          label: t("No two-step login"),
          keeps: ({ userId, twoFactorEnabled }) => Boolean(userId) && !twoFactorEnabled,
        },
      ],
      actionsFor: (chosen) => memberActions(portal, chosen, { mail, recovers: recovers() }),
      create:
        manager &&
        button(t("Invite members"), () => invite(portal, mail).catch(toastError), { kind: "primary", icon: "plus" }),
    }),
  ];
}

/** @param {Member} member */
function statusBadge({ status }) {
  const [label, tone] = STATUSES.get(status) ?? [String(status), ""];
  return badge(t(label), tone);
}

/** @param {Member} member */
function securityBadges({ userId, twoFactorEnabled, resetPasswordEnrolled }) {
  if (!userId) return null;
  return badgeRow(
    twoFactorEnabled ? badge(t("Two-step login"), "good") : badge(t("No two-step login")),
    resetPasswordEnrolled && badge(t("Account recovery"), "good"),
  );
}
