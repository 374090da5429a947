/** @import { PrivateRoute, PublicRoute } from "../router.js" */

/** @type {PrivateRoute[]} */
export const PORTAL_ROUTES = [];

/** @type {PublicRoute[]} */
export const PORTAL_PUBLIC_ROUTES = [];
