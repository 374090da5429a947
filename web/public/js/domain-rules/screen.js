/** @import { PrivateContext } from "../routing/types.js" */

import { t } from "../i18n/i18n.js";
import { button, iconButton } from "../ui/buttons.js";
import { confirmDialog, openDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { placeholder, toast, toastError } from "../ui/feedback.js";
import { field, textarea } from "../ui/form.js";
import { loaded } from "../ui/loaded.js";
import { sectionHeader, settingsPage } from "../ui/settings-page.js";
import { readDomains } from "./read-domains.js";

/** @typedef {{ type: number, domains: string[], excluded: boolean }} BuiltInRule */
/** @typedef {{ equivalentDomains: string[][], globalEquivalentDomains: BuiltInRule[] }} Rules */
/** @typedef {{ own: string[][], excluded: number[] }} Choices */

const ROUTE = "api/settings/domains";

/** @param {PrivateContext} context */
export function domainsScreen({ session }) {
  /** @returns {Promise<Rules>} */
  const load = () => session.send("GET", ROUTE);
  /** @type {Promise<unknown>} */
  let saving = Promise.resolve();

  /**
   * The server replaces all rules at once, so changes run one at a time, each on the latest rules.
   * @param {(choices: Choices) => Choices} change
   */
  function save(change) {
    const saved = saving.then(async () => {
      const rules = await load();
      const turnedOff = rules.globalEquivalentDomains.filter((rule) => rule.excluded).map(({ type }) => type);
      const { own, excluded } = change({ own: rules.equivalentDomains, excluded: turnedOff });
      await session.send("PUT", ROUTE, { equivalentDomains: own, excludedGlobalEquivalentDomains: excluded });
      toast(t("Domain rules saved"));
    });
    saving = saved.catch(() => {});
    return saved;
  }

  /** @param {string[]} old Empty to add. @param {string[]} next Empty to delete. */
  async function replace(old, next) {
    await save(({ own, excluded }) => {
      const at = own.findIndex((rule) => rule.join() === old.join());
      return { own: at < 0 ? [...own, next] : own.with(at, next), excluded };
    });
    await content.reload();
  }

  /** @param {string[]} rule */
  function edit(rule) {
    const domains = textarea({ value: rule.join("\n"), required: true, autofocus: true, autocapitalize: "none" });
    const title = rule.length > 0 ? t("Edit rule") : t("Add rule");
    return openDialog(
      { title, submit: t("Save"), onSubmit: () => replace(rule, readDomains(domains.value)) },
      field(
        t("Domains"),
        domains,
        t("Enter one domain per line, or separate them with commas. Add only domains that have the same owner."),
      ),
    );
  }

  /** @param {string[]} rule */
  function ownRow(rule) {
    const name = rule.join(", ");
    const onSubmit = () => replace(rule, []);
    const remove = () =>
      confirmDialog({ title: t("Delete this rule?"), text: name, submit: t("Delete"), danger: true, onSubmit });
    return h(
      "li",
      { class: "domain-row" },
      h("span", {}, name),
      iconButton("edit", t("Edit {name}", { name }), () => edit(rule)),
      iconButton("trash", t("Delete {name}", { name }), remove),
    );
  }

  /** @param {BuiltInRule} rule */
  function builtInRow({ type, domains, excluded }) {
    function onchange() {
      const on = toggle.checked;
      save((choices) => ({
        ...choices,
        excluded: [...choices.excluded.filter((other) => other !== type), ...(on ? [] : [type])],
      })).catch((error) => {
        toggle.checked = !on;
        toastError(error);
      });
    }
    const toggle = h("input", { type: "checkbox", role: "switch", checked: !excluded, onchange });
    return h("li", {}, h("label", { class: "domain-row" }, h("span", {}, domains.join(", ")), toggle));
  }

  const content = loaded(load, ({ equivalentDomains: own, globalEquivalentDomains: builtIn }) => [
    h(
      "section",
      { class: "stack" },
      sectionHeader(
        t("Your rules"),
        button(t("Add rule"), () => edit([]), { kind: "primary", icon: "plus" }),
      ),
      own.length > 0
        ? h("ul", { class: "panel", "aria-label": t("Your rules") }, ...own.map(ownRow))
        : h(
            "div",
            { class: "panel" },
            placeholder("globe", t("No rules yet"), t("Add one if a site has the same login on several domains.")),
          ),
    ),
    h(
      "section",
      { class: "stack" },
      sectionHeader(t("Built-in rules")),
      h("ul", { class: "panel" }, ...builtIn.map(builtInRow)),
    ),
  ]);
  const lead = t(
    "A rule groups domains. Bitwarden's apps offer a login that you saved for one domain on all domains of its rule.",
  );
  return settingsPage(t("Domain rules"), lead, content.element);
}
