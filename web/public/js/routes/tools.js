/** @import { PrivateRoute } from "../router.js" */
import { exportScreen } from "../export/screen.js";
import { healthScreen } from "../health/screen.js";
import { phrase } from "../i18n/i18n.js";
import { importScreen } from "../import/screen.js";

/** @type {PrivateRoute[]} */
export const TOOLS_ROUTES = [
  { path: "/health", title: phrase("Vault health"), icon: "pulse", screen: healthScreen },
  { path: "/import", title: phrase("Import"), icon: "upload", screen: importScreen },
  { path: "/export", title: phrase("Export"), icon: "download", screen: exportScreen },
];
