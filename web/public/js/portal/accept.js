/** @import { PrivateContext } from "../routing/types.js" */
/** @import { Child } from "../ui/dom.js" */
/** @import { Policy } from "./policy-kinds.js" */

import { normalizeEmail } from "../crypto/master-key.js";
import { t } from "../i18n/i18n.js";
import { invitationIn } from "../signup/invitation.js";
import { button, linkButton } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { placeholder } from "../ui/feedback.js";
import { checkbox, form } from "../ui/form.js";
import { loaded } from "../ui/loaded.js";
import { formPanel, settingsPage } from "../ui/settings-page.js";
import { vaultOf } from "../vault/vault.js";
import { askToLeave } from "./organizations.js";
import { POLICY_KINDS, recoveryPolicy } from "./policy-kinds.js";
import { organizationPath } from "./portal.js";
import { recoveryOffer } from "./recovery-offer.js";
import { fingerprintText, twoLines } from "./widgets.js";

/** Where an invitation's link leads. @param {PrivateContext} context */
export function acceptScreen(context) {
  const { params } = context;
  const organization = {
    id: params.get("organizationId") ?? "",
    name: params.get("organizationName") || t("Organization"),
  };
  const step = params.has("accepted") ? waiting : offer;
  const content = loaded(
    () => step(context, organization),
    (child) => child,
  );
  content.element.classList.add("portal-accept");
  return settingsPage(t("Join an organization"), t("Share passwords with a family or a team."), content.element);
}

/** @param {PrivateContext} context @param {{ id: string, name: string }} organization @returns {Promise<Child>} */
async function offer({ session, params, redirect, onLogOut }, { id, name }) {
  const invitation = invitationIn(`/accept-organization?${params}`);
  if (!invitation)
    return placeholder(
      "alert",
      t("This link is incomplete"),
      t("Copy the whole link from the invitation, or ask for a new one."),
    );
  const { email } = invitation;
  if (normalizeEmail(email) !== normalizeEmail(session.email)) {
    const text = t("It is for {email}. Log out, and open the link again.", { email });
    return placeholder("alert", t("This invitation is for another account"), text, button(t("Log out"), onLogOut));
  }
  const { organizationUserId, orgInviteToken: token } = invitation.signUpToken;
  const query = new URLSearchParams({ organizationUserId, email, token, own: "true" });
  /** @type {{ data: Policy[] }} */
  const { data: policies } = await session.send("GET", `${organizationPath(id)}/policies/token?${query}`);
  const recovery = recoveryPolicy(policies).automatic ? await recoveryOffer(session, id) : null;
  const consent = checkbox(t("Enrol me in account recovery, which this organization requires"));
  consent.control.required = true;

  async function onSubmit() {
    const request = { token, resetPasswordKey: await recovery?.recoveryKey() };
    await session.send(
      "POST",
      `${organizationPath(id)}/users/${encodeURIComponent(organizationUserId)}/accept`,
      request,
    );
    redirect(
      `/accept-organization?${new URLSearchParams({ accepted: "", organizationId: id, organizationName: name })}`,
    );
  }

  return formPanel(
    t("You are invited to “{name}”", { name }),
    t("Once you have accepted, an administrator confirms you, and what is shared with you appears in your vault."),
    form(
      { submit: t("Accept the invitation"), secondary: linkButton(t("Not now"), "#/vault"), onSubmit },
      policyList(policies),
      recovery?.element,
      recovery && consent.element,
    ),
  );
}

/** @param {Policy[]} policies */
function policyList(policies) {
  const kinds = POLICY_KINDS.filter((kind) => policies.some(({ type, enabled }) => enabled && type === kind.type));
  if (kinds.length === 0) return null;
  const rows = kinds.map(({ name, text }) => h("li", {}, twoLines(t(name), t(text))));
  return h(
    "section",
    { class: "field" },
    h("h3", {}, t("Its policies")),
    h("ul", { class: "panel portal-rows" }, ...rows),
  );
}

/** @param {PrivateContext} context @param {{ id: string, name: string }} organization @returns {Promise<Child>} */
async function waiting({ session, redirect, signal }, organization) {
  const vault = await vaultOf(session).ready();
  const leaveIfConfirmed = () =>
    vault.organizations.some(({ id }) => id === organization.id) && redirect("/organizations");
  vault.onChange(leaveIfConfirmed, signal);
  leaveIfConfirmed();
  const leave = async () => (await askToLeave(session, organization)) && redirect("/organizations");
  return formPanel(
    t("You have accepted the invitation to “{name}”", { name: organization.name }),
    t(
      "An administrator must now confirm you. Tell them this phrase in person or on a call, so that the organization's key goes to you alone.",
    ),
    fingerprintText(t("Your fingerprint phrase"), await session.keys.fingerprint()),
    h(
      "div",
      { class: "cluster" },
      linkButton(t("Open the vault"), "#/vault", { kind: "primary" }),
      button(t("Leave the organization"), leave),
    ),
  );
}
