import { startRouter } from "./app/router.js";
import { applyPreferences } from "./browser/preferences.js";
import { insecureScreen } from "./ui/insecure-screen.js";

const root = /** @type {HTMLElement} */ (document.getElementById("app"));

await applyPreferences();
if (window.isSecureContext) startRouter(root);
else root.replaceChildren(insecureScreen());
