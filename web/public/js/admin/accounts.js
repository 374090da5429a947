// How the admin console describes accounts and their keys.
import { phrase, t } from "../i18n/i18n.js";
import { h } from "../ui/dom.js";
import { badge } from "../ui/feedback.js";
import { formatDateTime } from "../ui/format.js";

/**
 * @typedef {object} Key
 * @property {string} name
 * @property {boolean} passkey
 * @property {boolean} synced
 * @property {string} model
 * @property {boolean} cloned
 * @property {boolean} modelCompromised
 * @property {string} policyProblem
 * @property {string | null} lastUsed
 */

/**
 * @typedef {object} Account
 * @property {string} id
 * @property {string} email
 * @property {string} name
 * @property {boolean} admin
 * @property {boolean} disabled
 * @property {string} created
 * @property {string | null} lastActive
 * @property {Key[]} keys
 * @property {string[]} methods
 * @property {{ organization: string, role: string, status: string }[]} memberships
 */

/** The server's filters on accounts. @type {Record<string, string>} */
export const FILTERS = {
  "security-key": phrase("With a security key"),
  passkey: phrase("With a passkey"),
  synced: phrase("With a synced key"),
  "no-key": phrase("Without any key"),
  "password-only": phrase("With only a password"),
  compromised: phrase("With a compromised key"),
  admin: phrase("Server admins"),
  disabled: phrase("Disabled accounts"),
};

/** @type {Record<string, string>} */
const METHODS = {
  "authenticator-app": phrase("Authenticator app"),
  email: phrase("Email code"),
  duo: "Duo",
  "yubikey-otp": "YubiKey OTP",
};

/** @param {Key} key */
export function kindOf({ passkey, synced }) {
  if (passkey) return synced ? t("Synced passkey") : t("Passkey");
  return synced ? t("Synced security key") : t("Security key");
}

/** @param {Key} key */
export function problemOf({ cloned, modelCompromised, policyProblem }) {
  if (cloned) return t("It appears to have been cloned, and is locked.");
  if (modelCompromised) return t("Its model is reported as compromised.");
  return policyProblem && t(policyProblem);
}

/** @param {Account} account */
export function protectionOf({ keys, methods }) {
  const usable = keys.filter((key) => !key.cloned && !key.modelCompromised);
  const badges = [
    ...[...new Set(usable.map(kindOf))].map((kind) => badge(kind, "good")),
    ...methods.map((method) => badge(t(METHODS[method] ?? method))),
  ];
  if (usable.length < keys.length) badges.push(badge(t("Compromised key"), "bad"));
  if (badges.length === 0) badges.push(badge(t("Password only"), "warning"));
  return h("span", { class: "badges" }, ...badges);
}

/** @param {Account} account */
export function statusOf({ admin, disabled }) {
  return [admin && badge(t("Server admin"), "good"), disabled && badge(t("Account disabled"), "bad")];
}

/** @param {string} id @param {string} email */
export function accountLink(id, email) {
  return h("a", { href: `#/users/${id}` }, h("strong", {}, email));
}

/** @param {string | null} date */
export function lastTime(date) {
  return date ? formatDateTime(date) : t("Never");
}
