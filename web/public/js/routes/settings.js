/** @import { PrivateRoute } from "../router.js" */
import { phrase } from "../i18n/i18n.js";
import { methodsScreen } from "../providers/screen.js";
import { accountScreen } from "../screens/account.js";
import { keysScreen } from "../screens/keys.js";
import { passkeysScreen } from "../screens/passkeys.js";
import { rotationScreen } from "../screens/rotation.js";

/** @type {PrivateRoute[]} */
export const SETTINGS_ROUTES = [
  { path: "/account", title: phrase("Account"), screen: accountScreen },
  { path: "/account/rotate", title: phrase("Rotate the vault key"), screen: rotationScreen, hidden: true },
  { path: "/passkeys", title: phrase("Passkeys"), screen: passkeysScreen },
  { path: "/keys", title: phrase("Security keys"), screen: keysScreen },
  { path: "/methods", title: phrase("Other methods"), screen: methodsScreen },
];
