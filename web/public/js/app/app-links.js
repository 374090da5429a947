/**
 * Every address after the `#` that Bitwarden's apps open, and the route that shows it here.
 * docs/develop/app-links.md says which app opens which.
 */
export const APP_LINKS = [
  { path: "/recover-2fa", route: "/recover-2fa" },
  { path: "/settings", route: "/account" },
  { path: "/settings/account", route: "/account" },
  { path: "/settings/security/two-factor", route: "/keys" },
  { path: "/settings/security/device-management", route: "/login-requests" },
  { path: "/settings/subscription/premium", route: "/premium" },
  { path: "/settings/sponsored-families", route: "/families" },
  { path: "/tools/import", route: "/import" },
  { path: "/send/:access/:key", route: "/send/:access/:key" },
  { path: "/sso", route: "/sso" },
];

/** The route to go on to, if the apps know it by another name. @param {string} path */
export function renamedRoute(path) {
  return APP_LINKS.find((link) => link.path === path && link.route !== path)?.route;
}
