/** @import { PrivateRoute, PublicRoute } from "../router.js" */
import { REQUESTS_PATH } from "../device-login/requests.js";
import { loginRequestsScreen } from "../device-login/screen.js";
import { acceptEmergencyScreen } from "../emergency/accept-screen.js";
import { emergencyScreen } from "../emergency/screen.js";
import { EMERGENCY_PATH } from "../emergency/ties.js";
import { grantedVaultScreen } from "../emergency/vault-screen.js";
import { phrase } from "../i18n/i18n.js";
import { recipientScreen } from "../send/recipient-screen.js";
import { sendsScreen } from "../send/screen.js";

const emergency = /** @type {const} */ ({ title: phrase("Emergency access"), group: "settings" });

/** @type {PrivateRoute[]} */
export const SHARING_ROUTES = [
  { path: "/sends", title: phrase("Send"), screen: sendsScreen },
  { path: REQUESTS_PATH, title: phrase("Login requests"), screen: loginRequestsScreen, group: "settings" },
  { ...emergency, path: EMERGENCY_PATH, screen: emergencyScreen },
  { ...emergency, path: `${EMERGENCY_PATH}/:id`, screen: grantedVaultScreen },
  { ...emergency, path: "/accept-emergency", screen: acceptEmergencyScreen, hidden: true },
];

/** @type {PublicRoute[]} */
export const SHARING_PUBLIC_ROUTES = [
  { path: "/send/:access/:key", title: phrase("Send"), screen: recipientScreen },
  // A link that lost its end gets an explanation.
  { path: "/send/:access", title: phrase("Send"), screen: recipientScreen },
];
