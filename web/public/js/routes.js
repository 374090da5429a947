/** @import { PrivateRoute, PublicRoute } from "./router.js" */
/** @import { Group } from "./ui/navigation.js" */
import { phrase } from "./i18n/i18n.js";
import { PORTAL_PUBLIC_ROUTES, PORTAL_ROUTES } from "./routes/portal.js";
import { SETTINGS_ROUTES } from "./routes/settings.js";
import { SHARING_PUBLIC_ROUTES, SHARING_ROUTES } from "./routes/sharing.js";
import { SSO_PUBLIC_ROUTES, SSO_ROUTES } from "./routes/sso.js";
import { TOOLS_ROUTES } from "./routes/tools.js";
import { VAULT_ROUTES } from "./routes/vault.js";
import { loginScreen } from "./screens/login.js";
import { lostAccountScreen, passwordHintScreen } from "./screens/password-hint.js";
import { rejectEmergencyScreen } from "./screens/reject-emergency.js";
import { finishSignUpScreen, signUpScreen } from "./screens/signup.js";
import { verifyDeleteScreen } from "./screens/verify-delete.js";
import { verifyEmailScreen } from "./screens/verify-email.js";

/** @type {PublicRoute} */
export const LOGIN_ROUTE = { path: "/login", title: phrase("Log in"), screen: loginScreen, guestsOnly: true };

/** @type {PublicRoute[]} */
export const PUBLIC_ROUTES = [
  LOGIN_ROUTE,
  { path: "/signup", title: phrase("Create account"), screen: signUpScreen, guestsOnly: true },
  { path: "/finish-signup", title: phrase("Create account"), screen: finishSignUpScreen, guestsOnly: true },
  { path: "/hint", title: phrase("Password hint"), screen: passwordHintScreen, guestsOnly: true },
  { path: "/recover-delete", title: phrase("Delete account"), screen: lostAccountScreen, guestsOnly: true },
  { path: "/verify-email", title: phrase("Verify email"), screen: verifyEmailScreen },
  { path: "/verify-recover-delete", title: phrase("Delete account"), screen: verifyDeleteScreen },
  { path: "/reject-emergency-access", title: phrase("Reject emergency access"), screen: rejectEmergencyScreen },
  ...SHARING_PUBLIC_ROUTES,
  ...PORTAL_PUBLIC_ROUTES,
  ...SSO_PUBLIC_ROUTES,
];

/** @param {Group} group For the routes that name none. @param {PrivateRoute[]} routes */
const inGroup = (group, routes) => routes.map((route) => ({ group, ...route }));

/** These make up the navigation, and the first is where a login leads. @type {PrivateRoute[]} */
export const PRIVATE_ROUTES = [
  ...inGroup("vault", VAULT_ROUTES),
  ...inGroup("settings", SETTINGS_ROUTES),
  ...inGroup("settings", SSO_ROUTES),
  ...inGroup("send", SHARING_ROUTES),
  ...inGroup("tools", TOOLS_ROUTES),
  ...inGroup("organizations", PORTAL_ROUTES),
];
