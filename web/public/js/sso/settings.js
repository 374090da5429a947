/** @import { Proof } from "../session/confirm-identity.js" */
/** @import { PrivateContext } from "../routing/types.js" */

import { t } from "../i18n/i18n.js";
import { afterIdentityCheck } from "../session/confirm-identity.js";
import { button } from "../ui/buttons.js";
import { confirmDialog } from "../ui/dialog.js";
import { fill, h } from "../ui/dom.js";
import { errorText, notice, placeholder, toast } from "../ui/feedback.js";
import { formatDate } from "../ui/format.js";
import { LatestTask } from "../ui/latest-task.js";
import { loaded } from "../ui/loaded.js";
import { sections, setting, settingsPage } from "../ui/settings-page.js";
import { codeFromAnotherTab } from "./redirect.js";

/** @typedef {{ issuer: string | null, linkedDate: string | null, required: boolean }} Link */
/** @typedef {PrivateContext & { proof: Proof, provider: string, reload: () => unknown }} Panel */

const ROUTE = "api/accounts/sso";

/** @param {PrivateContext} context */
export function ssoSettingsScreen(context) {
  const content = afterIdentityCheck(h("div"), context.session, t("to change how you log in"), async (proof) => {
    /** @type {ReturnType<typeof loaded>} */
    const view = loaded(
      () => context.session.send("GET", ROUTE),
      (link) => linkPanel({ ...context, proof, reload: view.reload }, link),
    );
    return view.element;
  });
  const lead = t(
    "Your provider logs you in. You still need your second factor, and your master password to unlock the vault.",
  );
  return settingsPage(t("Single sign-on"), lead, content);
}

/** @param {Omit<Panel, "provider">} base @param {Link} link */
function linkPanel(base, { issuer, linkedDate, required }) {
  if (!issuer) return placeholder("building", t("Not offered"), t("This server has no identity provider."));
  const panel = { ...base, provider: new URL(issuer).host };
  return linkedDate ? linkedPanel(panel, linkedDate, required) : unlinkedPanel(panel, required);
}

/** @param {Panel} panel @param {string} since @param {boolean} required */
function linkedPanel({ session, proof, provider, reload }, since, required) {
  async function unlink() {
    const unlinked = await confirmDialog({
      title: t("Unlink single sign-on?"),
      text: t("You will log in with your master password or a passkey."),
      submit: t("Unlink"),
      danger: true,
      onSubmit: () => session.send("DELETE", ROUTE, proof),
    });
    if (!unlinked) return;
    toast(t("Single sign-on unlinked"));
    reload();
  }
  const text = t("Linked to {provider} since {date}.", { provider, date: formatDate(since) });
  return sections(
    setting(t("Your account is linked"), text, !required && button(t("Unlink"), unlink, { kind: "danger" })),
    required && notice("info", t("You must log in with single sign-on, so it cannot be unlinked.")),
  );
}

/** @param {Panel} panel @param {boolean} required */
function unlinkedPanel({ session, signal, proof, provider, reload }, required) {
  const status = h("div", { class: "optional", role: "status" });
  const tasks = new LatestTask(signal);

  async function link() {
    fill(
      status,
      notice("info", t("Log in at your provider in the new tab. If none opened, allow pop-ups for this site.")),
    );
    try {
      await session.send("POST", ROUTE, { ...proof, ...(await codeFromAnotherTab(tasks.next())) });
      toast(t("Single sign-on linked"));
      reload();
    } catch (error) {
      fill(status, notice("error", errorText(error)));
    }
  }
  const text = t("Log in once at {provider} to link this account.", { provider });
  return sections(
    required && notice("warning", t("Your next login must use single sign-on. Link it now.")),
    setting(t("Your account is not linked"), text, button(t("Link account"), link, { kind: "primary", icon: "link" })),
    status,
  );
}
