import { startRouter } from "./router.js";
import { insecureScreen } from "./screens/insecure.js";

const root = /** @type {HTMLElement} */ (document.getElementById("app"));

if (window.isSecureContext) startRouter(root);
else root.replaceChildren(insecureScreen());
