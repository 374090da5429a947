/** @import { PrivateRoute } from "../router.js" */
import { generatorScreen } from "../generator/screen.js";
import { phrase } from "../i18n/i18n.js";
import { vaultScreen } from "../screens/vault.js";

/** @type {PrivateRoute[]} */
export const VAULT_ROUTES = [
  { path: "/vault", title: phrase("Vault"), icon: "vault", screen: vaultScreen },
  { path: "/generator", title: phrase("Generator"), icon: "dice", group: "tools", screen: generatorScreen },
];
