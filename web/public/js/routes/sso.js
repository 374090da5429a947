/** @import { PrivateRoute, PublicRoute } from "../router.js" */

/** @type {PrivateRoute[]} */
export const SSO_ROUTES = [];

/** @type {PublicRoute[]} */
export const SSO_PUBLIC_ROUTES = [];
