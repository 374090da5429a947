import { applyPreferences } from "../browser/preferences.js";
import { insecureScreen } from "../ui/insecure-screen.js";
import { startConsole } from "./router.js";

const root = /** @type {HTMLElement} */ (document.getElementById("app"));

await applyPreferences();
if (window.isSecureContext) startConsole(root);
else root.replaceChildren(insecureScreen());
