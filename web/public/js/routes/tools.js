/** @import { PrivateRoute, PublicRoute } from "../router.js" */

/** @type {PrivateRoute[]} */
export const TOOLS_ROUTES = [];
