/** @import { PrivateRoute } from "../router.js" */
import { phrase } from "../i18n/i18n.js";
import { methodsScreen } from "../providers/screen.js";
import { accountScreen } from "../screens/account.js";
import { activityScreen } from "../screens/activity.js";
import { devicesScreen } from "../screens/devices.js";
import { domainsScreen } from "../screens/domains.js";
import { keysScreen } from "../screens/keys.js";
import { masterPasswordScreen } from "../screens/master-password.js";
import { passkeysScreen } from "../screens/passkeys.js";
import { preferencesScreen } from "../screens/preferences.js";
import { rotationScreen } from "../screens/rotation.js";

/** @type {PrivateRoute[]} */
export const SETTINGS_ROUTES = [
  { path: "/account", title: phrase("Account"), screen: accountScreen },
  { path: "/account/rotate", title: phrase("Rotate the vault key"), screen: rotationScreen, hidden: true },
  { path: "/password", title: phrase("Master password"), screen: masterPasswordScreen },
  { path: "/passkeys", title: phrase("Passkeys"), screen: passkeysScreen },
  { path: "/keys", title: phrase("Security keys"), screen: keysScreen },
  { path: "/methods", title: phrase("Other methods"), screen: methodsScreen },
  { path: "/devices", title: phrase("Devices"), screen: devicesScreen },
  { path: "/activity", title: phrase("Activity"), screen: activityScreen },
  { path: "/domains", title: phrase("Domain rules"), screen: domainsScreen },
  { path: "/preferences", title: phrase("Preferences"), screen: preferencesScreen },
];
