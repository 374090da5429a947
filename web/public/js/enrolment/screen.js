/** @import { Proof } from "../session/confirm-identity.js" */
/** @import { RecoveryCode } from "../second-factors/recovery-code.js" */
/** @import { Policy } from "../api/config.js" */
/** @import { PrivateContext } from "../routing/types.js" */
/** @import { EntryPage } from "../ui/entry-page.js" */

import { fetchConfig } from "../api/config.js";
import { phrase, t } from "../i18n/i18n.js";
import { passkeyDialogs } from "../passkeys/dialogs.js";
import { Passkeys } from "../passkeys/passkeys.js";
import { passkeyRow } from "../passkeys/screen.js";
import { fetchRecoveryCode, recoveryCodeText } from "../second-factors/recovery-code.js";
import { methodsPanel } from "../second-factors/screen.js";
import { keyDialogs } from "../security-keys/dialogs.js";
import { keyRow } from "../security-keys/row.js";
import { SecurityKeys } from "../security-keys/security-keys.js";
import { afterIdentityCheck } from "../session/confirm-identity.js";
import { Provider } from "../session/second-step.js";
import { button } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { entryLinks, entryPage } from "../ui/entry-page.js";
import { errorText, loading, notice } from "../ui/feedback.js";
import { form, orDivider } from "../ui/form.js";
import { setting } from "../ui/settings-page.js";
import { inspectorPanel } from "../webauthn/inspector-panel.js";

const TITLE = phrase("Protect your account");
const REQUIREMENTS = {
  none: phrase("This server no longer accepts your keys. Add one that it does, or another method."),
  "second-factor": phrase("This server requires two-step login. Set it up now."),
  fido2: phrase("This server requires a security key or a passkey. Add one now."),
};

/**
 * All that a user sees whose account falls short of the server's policy.
 * @param {PrivateContext} context
 */
export function enrolmentScreen(context) {
  const { session, signal, onLogOut } = context;
  const page = entryPage(inspectorPanel(signal));
  page.element.classList.add("wide");
  const logOut = () => entryLinks(button(t("Log out"), onLogOut, { kind: "link" }));

  /** @param {Proof} proof */
  async function load(proof) {
    try {
      await showProgress(page, context, { proof, onChange: () => load(proof), footer: logOut() });
    } catch (error) {
      const retry = button(t("Try again"), () => load(proof));
      page.show(t(TITLE), "", notice("error", errorText(error)), retry, logOut());
    }
  }

  if (session.enrolmentProof) {
    load(session.enrolmentProof);
    return page.show(t(TITLE), "", loading(t("Loading…")));
  }
  const gate = afterIdentityCheck(h("div"), session, t("to add a key"), async (proof) => {
    load(proof);
    return loading(t("Loading…"));
  });
  return page.show(t(TITLE), t("This server requires a stronger login than your account has."), gate, logOut());
}

/**
 * Shows the choices, or the last step once one of the account's factors counts.
 * @param {EntryPage} page
 * @param {PrivateContext} context
 * @param {{ proof: Proof, onChange: () => void, footer: HTMLElement }} step
 */
async function showProgress(page, { session, onLogOut }, { proof, onChange, footer }) {
  const keyAccount = new SecurityKeys(session, proof);
  const passkeyAccount = new Passkeys(session, proof);
  const [{ policy }, keys, allPasskeys, methods] = await Promise.all([
    fetchConfig(),
    keyAccount.list(),
    passkeyAccount.list(),
    session.send("GET", "api/two-factor"),
  ]);
  // Where no second factor is required, passkeys are not one, and having none at all will do.
  const required = policy.require !== "none";
  const passkeys = required ? allPasskeys : [];
  const anyMethod = policy.require !== "fido2";
  const hasAcceptedKey = [...keys, ...passkeys].some((key) => !key.policyProblem);
  const hasOtherMethod = methods.data.some((/** @type {{ type: number }} */ { type }) => type !== Provider.webAuthn);
  const complies = hasAcceptedKey || (anyMethod && hasOtherMethod) || (!required && keys.length === 0);
  if (complies) return showDone(page, await fetchRecoveryCode(session, proof), onLogOut);

  const forKeys = keyDialogs({ account: keyAccount, keys, policy }, onChange);
  const forPasskeys = passkeyDialogs(passkeyAccount, passkeys, onChange);
  const rows = [...keys.map((key) => keyRow(key, forKeys)), ...passkeys.map((key) => passkeyRow(key, forPasskeys))];
  const rules = keyRules(policy).map((rule) => h("li", {}, rule));
  return page.show(
    t(TITLE),
    `${t(REQUIREMENTS[policy.require])} ${t("Your vault then opens as before.")}`,
    rules.length > 0 &&
      h("section", {}, h("h2", {}, t("A key or passkey must")), h("ul", { class: "bullets" }, ...rules)),
    rows.length > 0 && h("ul", { class: "panel", "aria-label": t("Keys that do not count") }, ...rows),
    required &&
      setting(
        t("Passkey"),
        t("One touch logs you in and unlocks the vault."),
        button(t("Add passkey"), forPasskeys.add, { kind: "primary", icon: "passkey" }),
      ),
    setting(
      t("Security key"),
      t("You use it after you enter your master password."),
      button(t("Add key"), forKeys.add, { icon: "securityKey" }),
    ),
    anyMethod && orDivider(),
    anyMethod && methodsPanel({ session, proof, onChange }),
    footer,
  );
}

/** @param {EntryPage} page @param {RecoveryCode} recovery @param {() => void} onLogOut */
function showDone(page, recovery, onLogOut) {
  page.element.classList.remove("wide");
  const advice = t("Save this recovery code on paper. It lets you log in once if you lose what you just set up.");
  return page.show(
    t("You are all set"),
    recovery.code ? advice : "",
    (recovery.code || !recovery.available) && recoveryCodeText(recovery),
    recovery.code && h("p", { class: "help" }, t("Any earlier recovery code or API key no longer works.")),
    form({ submit: t("Log in again"), onSubmit: onLogOut }),
  );
}

/** @param {Policy} policy */
function keyRules({ userVerification, attachment, allowSynced, attestation, restrictsModels }) {
  return [
    userVerification && t("check a PIN or biometric"),
    attachment === "platform" && t("be built into your device"),
    attachment === "cross-platform" && t("be a separate key or a phone"),
    !allowSynced && t("stay on one device, and not be synced"),
    attestation && t("prove its make and model (allow this when the browser asks)"),
    restrictsModels && t("be of a model that whoever runs this server accepts"),
  ].filter(Boolean);
}
