/** @import { PrivateRoute, PublicRoute } from "./router.js" */
import { methodsScreen } from "./providers/screen.js";
import { accountScreen } from "./screens/account.js";
import { keysScreen } from "./screens/keys.js";
import { loginScreen } from "./screens/login.js";
import { passkeysScreen } from "./screens/passkeys.js";
import { passwordHintScreen } from "./screens/password-hint.js";
import { rejectEmergencyScreen } from "./screens/reject-emergency.js";
import { rotationScreen } from "./screens/rotation.js";
import { finishSignUpScreen, signUpScreen } from "./screens/signup.js";
import { vaultScreen } from "./screens/vault.js";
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
];

/** These make up the navigation, and the first is where a login leads. @type {PrivateRoute[]} */
export const PRIVATE_ROUTES = [
  { path: "/vault", title: "Vault", icon: "vault", screen: vaultScreen },
  { path: "/passkeys", title: "Passkeys", icon: "passkey", screen: passkeysScreen },
  { path: "/keys", title: "Security keys", icon: "securityKey", screen: keysScreen },
  { path: "/methods", title: "Other methods", icon: "shield", screen: methodsScreen },
  { path: "/account", title: "Account", icon: "person", screen: accountScreen },
  { path: "/account/rotate", title: "Rotate the vault key", icon: "refresh", screen: rotationScreen },
];
