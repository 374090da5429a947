/** @import { MenuItems } from "../ui/menu.js" */
/** @import { Values } from "../vault/edit.js" */
/** @import { Content, Item } from "../vault/item.js" */
import { t } from "../i18n/i18n.js";
import { button, revealButton } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { input, select, textarea } from "../ui/form.js";
import { menuButton } from "../ui/menu.js";
import { FieldKind, linkTargets } from "../vault/item-types.js";
import { isTrusted } from "../vault/plain.js";
import { canSeeSecrets } from "../vault/rights.js";
import { defined, track, trackList } from "./change-tracking.js";

/** @param {string | undefined} text */
function toNumber(text) {
  if (text) return Number(text);
  // Empty text clears the value. Undefined leaves it unchanged.
  return text === "" ? null : undefined;
}

/** @param {(HTMLElement | false)[]} parts */
const cell = (...parts) => h("div", { class: "control" }, ...parts);

export function websiteEditor() {
  const rules = [t("Same domain"), t("Same host"), t("Starts with"), t("Exact"), t("Regular expression"), t("Never")];
  const add = () => list.add({ uri: "", match: null });
  const addButton = button(t("Add website"), () => add()?.focus(), { kind: "link", icon: "plus" });

  /** @param {Values} values */
  function controlsFor(values) {
    const address = input({ inputmode: "url", "aria-label": t("Website"), placeholder: "https://example.com" });
    const options = [["", t("Default match")], ...rules.map((label, rule) => [rule, label])];
    const uri = track(address, String(values.uri));
    const match = track(select(options, "", { "aria-label": t("When to autofill") }), String(values.match ?? ""));
    return {
      cells: [cell(address), cell(match.control)],
      edits: () => defined({ uri: uri.change()?.trim(), match: toNumber(match.change()) }),
      isBlank: () => !address.value.trim(),
    };
  }
  const list = trackList(controlsFor, t("Remove website"), () => addButton.focus());

  return {
    element: h("fieldset", { class: "field websites" }, h("legend", {}, t("Websites")), list.element, addButton),
    change: list.change,
    /** @param {Item} item @param {Content} plain */
    async rebase(item, plain) {
      const entries = (plain.login?.uris ?? []).map(async (entry, at) => ({
        stored: item.cipher.login?.uris?.[at] ?? {},
        values: { uri: entry.uri ?? "", match: entry.match ?? null },
        shown: await isTrusted(item, entry),
      }));
      list.rebase(await Promise.all(entries));
      if (list.element.childElementCount === 0) add();
    },
  };
}

/** @param {Item} first @param {() => void} onReveal */
export function customFieldEditor(first, onReveal) {
  const targets = linkTargets(first.cipher).map(([id, label]) => [id, t(label)]);

  /** @param {number} type @param {Values} [values] */
  const add = (type, values) => list.add({ type, name: "", value: "", linkedId: null, ...values });
  /** @param {string} label @param {number} type @param {Values} [values] */
  const choice = (label, type, values) => ({ label, onSelect: () => add(type, values)?.focus() });
  /** @type {MenuItems} */
  const choices = [
    choice(t("Text"), FieldKind.text),
    canSeeSecrets(first) && choice(t("Hidden"), FieldKind.hidden),
    choice(t("Checkbox"), FieldKind.checkbox, { value: "false" }),
    targets.length > 0 && choice(t("Linked"), FieldKind.linked, { linkedId: targets[0][0] }),
  ];
  const addButton = menuButton(t("Add field"), choices, { text: true, kind: "link", icon: "plus" });

  /** @param {Values} values */
  function controlsFor({ type, name: firstName, value: firstValue, linkedId }) {
    const label = { "aria-label": t("Field value") };
    const linked = type === FieldKind.linked;
    const boxed = type === FieldKind.checkbox;
    const hidden = !linked && !boxed && type !== FieldKind.text;
    const name = track(input({ "aria-label": t("Field name"), placeholder: t("Name") }), String(firstName));
    const typed = {
      type: hidden ? "password" : "text",
      autocomplete: hidden ? "new-password" : "off",
      placeholder: t("Value"),
    };
    // An input would drop line breaks.
    const lines = !hidden && String(firstValue).includes("\n");
    const box = lines
      ? textarea({ ...label, rows: 3 })
      : input({ ...label, ...(boxed ? { type: "checkbox" } : typed) });
    const control = linked ? select(targets, null, label) : box;
    const value = track(control, String((linked ? linkedId : firstValue) ?? ""));
    const reveal =
      hidden &&
      revealButton(t("value"), (shown) => {
        control.setAttribute("type", shown ? "text" : "password");
        if (shown) onReveal();
      });
    return {
      cells: [cell(name.control), boxed ? h("label", { class: "checkbox" }, control) : cell(control, reveal)],
      edits: () =>
        defined({
          name: name.change(),
          ...(linked ? { linkedId: toNumber(value.change()) } : { value: value.change() }),
        }),
      isBlank: () => !name.control.value && (linked || boxed || !control.value),
    };
  }
  const list = trackList(controlsFor, t("Remove field"), () => addButton.focus());

  return {
    element: h(
      "fieldset",
      { class: "field custom-fields" },
      h("legend", {}, t("Custom fields")),
      list.element,
      addButton,
    ),
    change: list.change,
    add,
    /** @param {Item} item @param {Content} plain */
    rebase(item, plain) {
      const entries = (plain.fields ?? []).map(({ type, name, value, linkedId }, at) => ({
        stored: item.cipher.fields?.[at] ?? {},
        values: { type, name: name ?? "", value: value ?? "", linkedId: linkedId ?? null },
        shown: type !== FieldKind.hidden || canSeeSecrets(item),
      }));
      list.rebase(entries);
    },
  };
}
