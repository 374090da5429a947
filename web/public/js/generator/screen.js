/** @import { PrivateContext } from "../routing/types.js" */
import { t } from "../i18n/i18n.js";
import { h } from "../ui/dom.js";
import { loaded } from "../ui/loaded.js";
import { settingsPage } from "../ui/settings-page.js";
import { vaultOf } from "../vault/vault.js";
import { generatorPanel } from "./panel.js";

/** It waits for the vault, which holds the organizations' policies. @param {PrivateContext} context */
export function generatorScreen({ session }) {
  const content = loaded(
    () => vaultOf(session).ready(),
    (vault) => h("div", { class: "card" }, generatorPanel(vault).element),
  );
  return settingsPage(t("Generator"), t("Random passwords and passphrases, made in your browser."), content.element);
}
