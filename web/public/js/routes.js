/** @import { PrivateRoute, PublicRoute } from "./router.js" */
import { methodsScreen } from "./providers/screen.js";
import { PORTAL_PUBLIC_ROUTES, PORTAL_ROUTES } from "./routes/portal.js";
import { SHARING_PUBLIC_ROUTES, SHARING_ROUTES } from "./routes/sharing.js";
import { SSO_PUBLIC_ROUTES, SSO_ROUTES } from "./routes/sso.js";
import { TOOLS_ROUTES } from "./routes/tools.js";
import { VAULT_ROUTES } from "./routes/vault.js";
import { accountScreen } from "./screens/account.js";
import { keysScreen } from "./screens/keys.js";
import { loginScreen } from "./screens/login.js";
import { passkeysScreen } from "./screens/passkeys.js";
import { passwordHintScreen } from "./screens/password-hint.js";
import { rejectEmergencyScreen } from "./screens/reject-emergency.js";
import { rotationScreen } from "./screens/rotation.js";
import { finishSignUpScreen, signUpScreen } from "./screens/signup.js";
import { verifyDeleteScreen } from "./screens/verify-delete.js";
import { verifyEmailScreen } from "./screens/verify-email.js";

/** @type {PublicRoute} */
export const LOGIN_ROUTE = { path: "/login", title: "Log in", screen: loginScreen, guestsOnly: true };

/** @type {PublicRoute[]} */
export const PUBLIC_ROUTES = [
  LOGIN_ROUTE,
  { path: "/signup", title: "Create account", screen: signUpScreen, guestsOnly: true },
  { path: "/finish-signup", title: "Create account", screen: finishSignUpScreen, guestsOnly: true },
  { path: "/hint", title: "Password hint", screen: passwordHintScreen, guestsOnly: true },
  { path: "/verify-email", title: "Verify email", screen: verifyEmailScreen },
  { path: "/verify-recover-delete", title: "Delete account", screen: verifyDeleteScreen },
  { path: "/reject-emergency-access", title: "Reject emergency access", screen: rejectEmergencyScreen },
  ...SHARING_PUBLIC_ROUTES,
  ...PORTAL_PUBLIC_ROUTES,
  ...SSO_PUBLIC_ROUTES,
];

/** These make up the navigation, and the first is where a login leads. @type {PrivateRoute[]} */
export const PRIVATE_ROUTES = [
  ...VAULT_ROUTES,
  ...SHARING_ROUTES,
  ...PORTAL_ROUTES,
  ...TOOLS_ROUTES,
  ...SSO_ROUTES,
  { path: "/passkeys", title: "Passkeys", icon: "passkey", screen: passkeysScreen },
  { path: "/keys", title: "Security keys", icon: "securityKey", screen: keysScreen },
  { path: "/methods", title: "Other methods", icon: "shield", screen: methodsScreen },
  { path: "/account", title: "Account", icon: "person", screen: accountScreen },
  { path: "/account/rotate", title: "Rotate the vault key", icon: "refresh", screen: rotationScreen },
];
