import { applyPreferences } from "../account/preferences.js";
import { insecureScreen } from "../screens/insecure.js";
import { startConsole } from "./router.js";

const root = /** @type {HTMLElement} */ (document.getElementById("app"));

await applyPreferences();
if (window.isSecureContext) startConsole(root);
else root.replaceChildren(insecureScreen());
