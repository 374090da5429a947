/** @import { PrivateRoute, PrivateContext, PublicRoute } from "../routing/types.js" */
/** @import { Group } from "../ui/navigation.js" */

import { masterPasswordScreen } from "../account/master-password-screen.js";
import { familiesScreen, premiumScreen } from "../account/no-billing-screens.js";
import { accountScreen } from "../account/screen.js";
import { verifyDeleteScreen } from "../account/verify-delete-screen.js";
import { verifyEmailScreen } from "../account/verify-email-screen.js";
import { activityScreen } from "../activity/screen.js";
import { REQUESTS_PATH } from "../device-login/requests.js";
import { loginRequestsScreen } from "../device-login/screen.js";
import { devicesScreen } from "../devices/screen.js";
import { domainsScreen } from "../domain-rules/screen.js";
import { acceptEmergencyScreen } from "../emergency/accept-screen.js";
import { rejectEmergencyScreen } from "../emergency/reject-screen.js";
import { EMERGENCY_PATH } from "../emergency/relationships.js";
import { emergencyScreen } from "../emergency/screen.js";
import { grantorVaultScreen } from "../emergency/vault-screen.js";
import { exportScreen } from "../export/screen.js";
import { generatorScreen } from "../generator/screen.js";
import { healthScreen } from "../health/screen.js";
import { phrase } from "../i18n/i18n.js";
import { importScreen } from "../import/screen.js";
import { vaultScreen } from "../items/screen.js";
import { lostAccountScreen, passwordHintScreen } from "../login/password-hint-screen.js";
import { recoveryScreen } from "../login/recovery-screen.js";
import { loginScreen } from "../login/screen.js";
import { passkeysScreen } from "../passkeys/screen.js";
import { acceptScreen } from "../portal/accept.js";
import { organizationsScreen } from "../portal/organizations.js";
import { organizationScreen, SECTIONS } from "../portal/page.js";
import { preferencesScreen } from "../preferences/screen.js";
import { rotationScreen } from "../rotation/screen.js";
import { methodsScreen } from "../second-factors/screen.js";
import { keysScreen } from "../security-keys/screen.js";
import { recipientScreen } from "../send/recipient-screen.js";
import { sendsScreen } from "../send/screen.js";
import { finishSignUpScreen, signUpScreen } from "../signup/screen.js";
import { ssoScreen } from "../sso/screen.js";
import { ssoSettingsScreen } from "../sso/settings.js";

/** @type {PublicRoute} */
export const LOGIN_ROUTE = { path: "/login", title: phrase("Log in"), screen: loginScreen, guestsOnly: true };

/** @type {PublicRoute[]} */
export const PUBLIC_ROUTES = [
  LOGIN_ROUTE,
  { path: "/signup", title: phrase("Create account"), screen: signUpScreen, guestsOnly: true },
  { path: "/finish-signup", title: phrase("Create account"), screen: finishSignUpScreen, guestsOnly: true },
  { path: "/hint", title: phrase("Password hint"), screen: passwordHintScreen, guestsOnly: true },
  { path: "/recover-2fa", title: phrase("Use your recovery code"), screen: recoveryScreen, guestsOnly: true },
  { path: "/recover-delete", title: phrase("Delete account"), screen: lostAccountScreen, guestsOnly: true },
  { path: "/verify-email", title: phrase("Verify email"), screen: verifyEmailScreen },
  { path: "/verify-recover-delete", title: phrase("Delete account"), screen: verifyDeleteScreen },
  { path: "/reject-emergency-access", title: phrase("Reject emergency access"), screen: rejectEmergencyScreen },
  { path: "/send/:access/:key", title: phrase("Send"), screen: recipientScreen },
  // A link that was cut off before its key gets an explanation.
  { path: "/send/:access", title: phrase("Send"), screen: recipientScreen },
  { path: "/sso", title: phrase("Single sign-on"), screen: ssoScreen, guestsOnly: true },
  { path: "/premium", title: phrase("There is nothing to buy"), screen: premiumScreen },
  { path: "/families", title: phrase("Share with your family"), screen: familiesScreen },
];

/** @param {Group} group @param {PrivateRoute[]} routes */
const inGroup = (group, routes) => routes.map((route) => ({ ...route, group }));

/** These routes make up the navigation. A login leads to the first one. @type {PrivateRoute[]} */
export const PRIVATE_ROUTES = [
  ...inGroup("vault", [{ path: "/vault", title: phrase("Vault"), icon: "vault", screen: vaultScreen }]),
  ...inGroup("send", [{ path: "/sends", title: phrase("Send"), screen: sendsScreen }]),
  ...inGroup("tools", [
    { path: "/generator", title: phrase("Generator"), icon: "dice", screen: generatorScreen },
    { path: "/health", title: phrase("Vault health"), icon: "pulse", screen: healthScreen },
    { path: "/import", title: phrase("Import"), icon: "upload", screen: importScreen },
    { path: "/export", title: phrase("Export"), icon: "download", screen: exportScreen },
  ]),
  ...inGroup("organizations", [
    { path: "/organizations", title: phrase("Organizations"), icon: "building", screen: organizationsScreen },
    { path: "/organizations/:org", title: phrase("Organization"), screen: organizationScreen },
    ...SECTIONS.map((section) => ({
      path: `/organizations/:org/${section.name}`,
      title: section.title,
      screen: (/** @type {PrivateContext} */ context) => organizationScreen(context, section),
    })),
    { path: "/accept-organization", title: phrase("Join an organization"), screen: acceptScreen, hidden: true },
  ]),
  ...inGroup("settings", [
    { path: "/account", title: phrase("Account"), screen: accountScreen },
    { path: "/account/rotate", title: phrase("Rotate the vault key"), screen: rotationScreen, hidden: true },
    { path: "/account/sso", title: phrase("Single sign-on"), screen: ssoSettingsScreen, hidden: true },
    { path: "/password", title: phrase("Master password"), screen: masterPasswordScreen },
    { path: "/passkeys", title: phrase("Passkeys"), screen: passkeysScreen },
    { path: "/keys", title: phrase("Security keys"), screen: keysScreen },
    { path: "/methods", title: phrase("Other methods"), screen: methodsScreen },
    { path: "/devices", title: phrase("Devices"), screen: devicesScreen },
    { path: "/activity", title: phrase("Activity"), screen: activityScreen },
    { path: "/domains", title: phrase("Domain rules"), screen: domainsScreen },
    { path: "/preferences", title: phrase("Preferences"), screen: preferencesScreen },
    { path: REQUESTS_PATH, title: phrase("Login requests"), screen: loginRequestsScreen },
    { path: EMERGENCY_PATH, title: phrase("Emergency access"), screen: emergencyScreen },
    { path: `${EMERGENCY_PATH}/:id`, title: phrase("Emergency access"), screen: grantorVaultScreen },
    { path: "/accept-emergency", title: phrase("Emergency access"), screen: acceptEmergencyScreen, hidden: true },
  ]),
];
