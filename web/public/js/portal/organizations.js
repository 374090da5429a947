/** @import { Session } from "../session/session.js" */
/** @import { PrivateContext } from "../routing/types.js" */
/** @import { Vault } from "../vault/vault.js" */
/** @import { Organization } from "./portal.js" */

import { toUtf8 } from "../crypto/encoding.js";
import { createKeyPair } from "../crypto/key-pair.js";
import { UserKey } from "../crypto/user-key.js";
import { t } from "../i18n/i18n.js";
import { confirmIdentity } from "../session/confirm-identity.js";
import { button } from "../ui/buttons.js";
import { confirmDialog, openDialog, showDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { badge, emblem, placeholder, toast } from "../ui/feedback.js";
import { field, input, NOT_BLANK } from "../ui/form.js";
import { loaded } from "../ui/loaded.js";
import { menuButton } from "../ui/menu.js";
import { formPanel, sectionHeader, settingsPage } from "../ui/settings-page.js";
import { vaultOf } from "../vault/vault.js";
import { addressOf } from "./page.js";
import { recoveryPolicy } from "./policy-kinds.js";
import { organizationPath, syncOwnVault } from "./portal.js";
import { recoveryOffer } from "./recovery-offer.js";
import { roleName } from "./rights.js";
import { badgeRow, fingerprintText } from "./widgets.js";

/** @typedef {{ organizationId: string, name: string, status: number }} OwnMembership */

const REVOKED = -1;
const CONFIRMED = 2;

/** @param {PrivateContext} context */
export function organizationsScreen({ session, signal }) {
  const vault = vaultOf(session);
  const state = () => JSON.stringify([vault.organizations, vault.policies]);
  let drawn = "";

  async function load() {
    await (drawn ? vault.ready() : vault.sync());
    /** @type {[string, { data: OwnMembership[] }]} */
    const [phrase, { data }] = await Promise.all([
      session.keys.fingerprint(),
      session.send("GET", "api/accounts/memberships"),
    ]);
    return { phrase, inactive: data.filter(({ status }) => status !== CONFIRMED) };
  }

  /** @type {ReturnType<typeof loaded>} */
  const content = loaded(load, ({ phrase, inactive }) => {
    drawn = state();
    const waiting = formPanel(
      t("Waiting to be confirmed?"),
      t("An organization shares its items once an administrator has compared this phrase with you."),
      fingerprintText(t("Your fingerprint phrase"), phrase),
    );
    const create = button(t("New organization"), () => askToCreate(session), { kind: "primary", icon: "plus" });
    if (vault.organizations.length + inactive.length === 0) {
      const text = t("Create one to share items, or open the link in an invitation.");
      return [
        h("div", { class: "panel" }, placeholder("building", t("You are in no organization"), text, create)),
        waiting,
      ];
    }
    const rows = [
      ...vault.organizations.map((membership) => row(vault, membership)),
      ...inactive.map((membership) => inactiveRow(session, membership, content.reload)),
    ];
    return [sectionHeader(t("Your organizations"), create), h("ul", { class: "panel portal-rows" }, ...rows), waiting];
  });
  vault.onChange(() => drawn && drawn !== state() && content.reload(), signal);
  return settingsPage(t("Organizations"), t("Share passwords with a family or a team."), content.element);
}

/** @param {Vault} vault @param {Organization} membership */
function row({ session, policies }, membership) {
  const recovery = recoveryPolicy(policies.filter(({ organizationId }) => organizationId === membership.id));
  const enrolled = membership.resetPasswordEnrolled;
  return h(
    "li",
    {},
    emblem("building"),
    h(
      "div",
      { class: "portal-name" },
      h("a", { href: `#${addressOf(membership)}` }, h("strong", {}, membership.name)),
      badgeRow(badge(roleName(membership)), enrolled && badge(t("Account recovery"), "good")),
    ),
    menuButton(t("Actions for {name}", { name: membership.name }), [
      {
        label: t("Show its items"),
        icon: "vault",
        onSelect: () => location.assign(`#/vault?organization=${membership.id}`),
      },
      recovery.enabled &&
        !enrolled && {
          label: t("Enrol in account recovery"),
          icon: "lifebuoy",
          onSelect: () => enrol(session, membership),
        },
      enrolled &&
        !recovery.automatic && {
          label: t("Withdraw from account recovery"),
          icon: "undo",
          onSelect: () => withdraw(session, membership),
        },
      {
        label: t("Leave the organization"),
        icon: "logOut",
        danger: true,
        onSelect: () => askToLeave(session, membership),
      },
    ]),
  );
}

/**
 * A membership that gives no access. The vault does not list it, but its member can still end it.
 * @param {Session} session
 * @param {OwnMembership} membership
 * @param {() => void} onLeft
 */
function inactiveRow(session, { organizationId: id, name, status }, onLeft) {
  const state =
    status === REVOKED ? badge(t("Access revoked"), "bad") : badge(t("Waiting for confirmation"), "warning");
  const onSelect = async () => (await askToLeave(session, { id, name })) && onLeft();
  return h(
    "li",
    {},
    emblem("building"),
    h("div", { class: "portal-name" }, h("strong", {}, name), badgeRow(state)),
    menuButton(t("Actions for {name}", { name }), [
      { label: t("Leave the organization"), icon: "logOut", danger: true, onSelect },
    ]),
  );
}

/** @param {Session} session */
async function askToCreate(session) {
  const name = input({ ...NOT_BLANK, maxlength: 100, autofocus: true });
  const collection = input({ ...NOT_BLANK, maxlength: 100, value: t("Shared") });

  async function onSubmit() {
    const key = await UserKey.random();
    const { id } = await session.send("POST", "api/organizations", {
      name: name.value,
      key: await key.wrapFor(await session.keys.publicKey()),
      keys: await createKeyPair(key),
      collectionName: await key.encrypt(toUtf8(collection.value.trim())),
    });
    syncOwnVault(session);
    location.assign(`#/organizations/${id}`);
  }

  await openDialog(
    { title: t("New organization"), submit: t("Create"), onSubmit },
    field(t("Name"), name, t("Not encrypted: it appears in invitations.")),
    field(t("First collection"), collection, t("Items are shared by putting them into collections.")),
  );
}

/** @param {Session} session @param {{ id: string, name: string }} organization */
export function askToLeave(session, { id, name }) {
  return confirmDialog({
    title: t("Leave “{name}”?", { name }),
    text: t("Its items leave your vault. To come back you need a new invitation."),
    submit: t("Leave the organization"),
    danger: true,
    async onSubmit() {
      await session.send("POST", `${organizationPath(id)}/leave`);
      await syncOwnVault(session);
      toast(t("You have left the organization"));
    },
  });
}

/** @param {Session} session @param {Organization} membership @param {object} request Without a key, it withdraws. */
async function sendEnrolment(session, membership, request) {
  await session.send(
    "PUT",
    `${organizationPath(membership.id)}/users/${session.userId}/reset-password-enrollment`,
    request,
  );
  await syncOwnVault(session);
}

/** @param {Session} session @param {Organization} membership */
async function enrol(session, membership) {
  const offer = await recoveryOffer(session, membership.id);
  const card = confirmIdentity(session, t("to enrol in account recovery"), async (proof) => {
    await sendEnrolment(session, membership, { ...proof, resetPasswordKey: await offer.recoveryKey() });
    card.closest("dialog")?.close();
    toast(t("Enrolled in account recovery"));
  });
  await showDialog(
    { title: t("Enrol in account recovery") },
    offer.element,
    h("div", { class: "panel portal-gate" }, card),
  );
}

/** @param {Session} session @param {Organization} membership */
function withdraw(session, membership) {
  return confirmDialog({
    title: t("Withdraw from account recovery"),
    text: t("The organization can then no longer help if you forget your master password."),
    submit: t("Withdraw"),
    onSubmit: () => sendEnrolment(session, membership, { resetPasswordKey: null }),
  });
}
