/** @import { Changes } from "../vault/edit.js" */
/** @import { Item } from "../vault/item.js" */
/** @import { Vault } from "../vault/vault.js" */
import { t } from "../i18n/i18n.js";
import { h } from "../ui/dom.js";
import { checkbox, field, input, NOT_BLANK, textarea } from "../ui/form.js";
import { reportEvent } from "../vault/events.js";
import { FieldKind, HIDDEN_FIELD_EVENTS, LOGIN, NOTE, typeOf } from "../vault/item-types.js";
import { decryptContent } from "../vault/plain.js";
import { canSeeSecrets } from "../vault/rights.js";
import { defined, track } from "./change-tracking.js";
import { customFieldEditor, websiteEditor } from "./editor-lists.js";
import { sectionEditor } from "./editor-section.js";
import { folderSelect } from "./folders.js";

/**
 * The controls for an item's content. They are empty until `rebase` is called.
 * @param {Vault} vault
 * @param {Item} first
 */
export function itemForm(vault, first) {
  const { type } = first.cipher;
  const name = track(input({ ...NOT_BLANK, autocapitalize: "sentences", autofocus: true }));
  const notes = track(textarea({ rows: type === NOTE ? 10 : 3 }));
  const folder = track(folderSelect(vault));
  const favouriteBox = checkbox(t("Favourite"));
  const repromptBox = checkbox(t("Confirm my identity before opening"));
  const favourite = track(favouriteBox.control);
  const reprompt = track(repromptBox.control);
  const section = sectionEditor(vault, first);
  const websites = type === LOGIN ? websiteEditor() : undefined;
  const custom = customFieldEditor(
    first,
    () => first.cipher.id && reportEvent(vault, first, HIDDEN_FIELD_EVENTS.shown),
  );

  /** @returns {Changes} */
  function changes() {
    const folderId = folder.change();
    const item = defined({
      name: name.change(),
      notes: notes.change(),
      favorite: favourite.change() && favourite.control.checked,
      reprompt: reprompt.change() && Number(reprompt.control.checked),
    });
    return {
      item,
      section: section.change(),
      folderId: folderId === "" ? null : folderId,
      uris: websites?.change(),
      fields: custom.change(),
    };
  }

  return {
    name: name.control,
    elements: [
      h("div", { class: "editor-grid" }, field(t("Name"), name.control), field(t("Folder"), folder.control)),
      section.element,
      websites?.element,
      field(t("Notes"), notes.control),
      custom.element,
      h("div", { class: "cluster editor-options" }, favouriteBox.element, repromptBox.element),
    ],
    checkedChanges: async () => ({ ...changes(), section: await section.checkedChange() }),
    isChanged() {
      const { item, section, ...rest } = changes();
      return Object.values({ ...item, ...section, ...rest }).some((change) => change !== undefined);
    },
    /**
     * Shows a version of the item under what the user has typed. Where both changed a field, the other's value is
     * added as a custom field. A password needs none, as it goes to the history.
     * @param {Item} item
     * @returns {Promise<boolean>} Whether such a field was added.
     */
    async rebase(item) {
      const plain = await decryptContent(item);
      await websites?.rebase(item, plain);
      custom.rebase(item, plain);
      folder.rebase(vault.folders.some(({ id }) => id === plain.folderId) ? (plain.folderId ?? "") : "");
      favourite.rebase(String(Boolean(plain.favorite)));
      reprompt.rebase(String(Boolean(plain.reprompt)));

      const own = plain[typeOf(plain).section] ?? {};
      const texts = [
        { label: t("Name"), rebase: name.rebase, value: plain.name, secret: false, kept: false },
        { label: t("Notes"), rebase: notes.rebase, value: plain.notes, secret: false, kept: false },
        ...section.fields.map(({ spec, rebase }) => ({
          label: t(spec.label),
          rebase,
          value: spec.secret && !canSeeSecrets(item) ? "" : own[spec.name],
          secret: Boolean(spec.secret),
          kept: spec.name === "password",
        })),
      ];
      const displaced = texts.filter(({ rebase, value, kept }) => rebase(value ?? "") && !kept);
      for (const { label, value, secret } of displaced) {
        custom.add(secret ? FieldKind.hidden : FieldKind.text, { name: t("{label} (other device)", { label }), value });
      }
      return displaced.length > 0;
    },
  };
}
