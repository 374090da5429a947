/** @import { PrivateRoute, PublicRoute } from "../router.js" */

/** @type {PrivateRoute[]} */
export const SHARING_ROUTES = [];

/** @type {PublicRoute[]} */
export const SHARING_PUBLIC_ROUTES = [];
