/** @import { PrivateContext } from "../routing/types.js" */
/** @import { Vault } from "../vault/vault.js" */

import { t } from "../i18n/i18n.js";
import { mayImportAndExport } from "../import/destinations.js";
import { afterIdentityCheck } from "../session/confirm-identity.js";
import { fill, h } from "../ui/dom.js";
import { notice, placeholder, progress } from "../ui/feedback.js";
import { field, select } from "../ui/form.js";
import { failure, loaded } from "../ui/loaded.js";
import { settingsPage } from "../ui/settings-page.js";
import { withoutIdleLock } from "../vault/idle-lock.js";
import { Policy, policiesInForce } from "../vault/policies.js";
import { vaultOf } from "../vault/vault.js";
import { collect } from "./collect.js";
import { exportForm } from "./form.js";

/** @param {PrivateContext} context */
export function exportScreen(context) {
  const { session } = context;
  const content = loaded(
    () => vaultOf(session).ready(),
    (vault) => {
      if (sourcesOf(vault).length === 0) return notAllowed();
      return afterIdentityCheck(h("div"), session, t("to export your vault"), async () => {
        // A backup must not miss what was saved, nor a policy that was set, since the last sync.
        await vault.sync();
        return sourcesOf(vault).length > 0 ? choices(context, vault) : notAllowed();
      });
    },
  );
  const lead = t("Save a copy of your items, as a backup or to move them to another program.");
  return settingsPage(t("Export"), lead, content.element);
}

/** @param {Vault} vault @returns {[string, string][]} Ids and names. The personal vault's id is empty. */
function sourcesOf(vault) {
  const managed = new Set(vault.collections.filter(({ manage }) => manage).map(({ organizationId }) => organizationId));
  const shared = vault.organizations.filter((each) => each.key && (mayImportAndExport(each) || managed.has(each.id)));
  const personal = policiesInForce(vault, Policy.noExport).length === 0 ? [{ id: "", name: t("My vault") }] : [];
  return [...personal, ...shared].map(({ id, name }) => [id, name]);
}

/** @param {PrivateContext} context @param {Vault} vault */
function choices({ session, signal }, vault) {
  const sources = sourcesOf(vault);
  const source = select(sources, undefined, { onchange: load, autofocus: true });
  const body = h("div", { class: "stack" });

  async function load() {
    const id = source.value;
    const bar = progress(t("Decrypting…"));
    fill(body, bar.element);
    const next = await withoutIdleLock(collect(session, vault, id || null, { signal, onProgress: bar.set })).then(
      (collected) => exportForm(session, collected, signal),
      (error) => failure(error, load),
    );
    if (body.contains(bar.element)) fill(body, next);
  }
  load();
  const isPersonalBarred = sources[0][0] !== "";
  return h(
    "div",
    { class: "stack" },
    isPersonalBarred && notice("info", policyText()),
    field(t("Export from"), source),
    body,
  );
}

function notAllowed() {
  return placeholder("building", t("Export is turned off"), policyText());
}

function policyText() {
  return t("An organization's policy does not let you export your personal vault.");
}
