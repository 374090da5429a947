/** @import { PrivateRoute, PublicRoute } from "../router.js" */
import { phrase } from "../i18n/i18n.js";
import { ssoScreen } from "../sso/screen.js";
import { ssoSettingsScreen } from "../sso/settings.js";

/** @type {PrivateRoute[]} */
export const SSO_ROUTES = [
  { path: "/account/sso", title: phrase("Single sign-on"), screen: ssoSettingsScreen, hidden: true },
];

/** @type {PublicRoute[]} */
export const SSO_PUBLIC_ROUTES = [
  { path: "/sso", title: phrase("Single sign-on"), screen: ssoScreen, guestsOnly: true },
];
