import { applyPreferences } from "./account/preferences.js";
import { startRouter } from "./router.js";
import { insecureScreen } from "./screens/insecure.js";

const root = /** @type {HTMLElement} */ (document.getElementById("app"));

await applyPreferences();
if (window.isSecureContext) startRouter(root);
else root.replaceChildren(insecureScreen());
