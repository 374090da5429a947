// Small pieces that several of the portal's screens share.

/** @import { Child } from "../ui/dom.js" */
import { t } from "../i18n/i18n.js";
import { openDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { badge } from "../ui/feedback.js";
import { field, input, NOT_BLANK } from "../ui/form.js";
import { icon } from "../ui/icons.js";

const MAX_BADGES = 3;

/** @param {string} name @param {string | null | false} [note] */
export function twoLines(name, note) {
  return h("span", { class: "portal-name" }, h("strong", {}, name), note && h("span", { class: "help" }, note));
}

/** The first few names, and how many follow. @param {string[]} names */
export function badges(names) {
  if (names.length === 0) return null;
  const count = names.length - MAX_BADGES;
  return badgeRow(
    ...names.slice(0, MAX_BADGES).map((name) => badge(name)),
    count > 0 && badge(t("{count} more", { count })),
  );
}

/** @param {Child[]} children */
export const badgeRow = (...children) => h("span", { class: "portal-badges" }, ...children);

/** Looks up the names of ids, and skips those that it does not know. @param {{ id: string, name: string }[]} entries */
export function namesIn(entries) {
  const names = new Map(entries.map(({ id, name }) => [id, name]));
  return (/** @type {string[]} */ ids) => ids.flatMap((id) => names.get(id) ?? []).sort();
}

/** @param {{ id: string }[]} entries */
export const idsOf = (entries) => entries.map(({ id }) => id);

/** @param {string} text */
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** Finds every word, whatever its case and accents. @param {string} search */
export function matcher(search) {
  const words = folded(search).split(/\s+/).filter(Boolean);
  return (/** @type {(string | null | undefined)[]} */ ...texts) =>
    words.every((word) => folded(texts.join(" ")).includes(word));
}

/** @param {string} label @param {() => void} oninput @param {string} [value] */
export function searchBox(label, oninput, value) {
  const control = input({ type: "search", "aria-label": label, placeholder: label, value, oninput });
  // Enter would submit the dialog around it.
  control.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  return { control, element: h("div", { class: "search portal-search" }, icon("search"), control) };
}

/**
 * The name and external id of a collection or group.
 * @param {string} name
 * @param {string | null | undefined} externalId
 * @param {string} [help]
 */
export function nameAndIdFields(name, externalId, help) {
  const nameInput = input({ ...NOT_BLANK, maxlength: 100, autofocus: true, value: name });
  const idInput = input({ maxlength: 300, value: externalId ?? "" });
  return {
    element: h(
      "div",
      { class: "field-row" },
      field(t("Name"), nameInput, help),
      field(t("External ID (optional)"), idInput, t("For your own scripts. Not encrypted.")),
    ),
    values: () => ({ name: nameInput.value.trim(), externalId: idInput.value }),
  };
}

/**
 * Asks for confirmation of an action, and lists everything that it affects.
 * @param {{ title: string, text: string, submit: string, danger?: boolean, onSubmit: () => unknown }} question
 * @param {string[]} names
 */
export function confirmWithNames({ text, ...question }, names) {
  const list = h("ul", { class: "panel portal-names", tabindex: names.length > 5 && 0 });
  for (const name of names) list.append(h("li", {}, name));
  return openDialog(question, h("p", { class: "muted" }, text), list);
}

/** A phrase for two people to compare. @param {string} label @param {string} phrase */
export function fingerprintText(label, phrase) {
  const words = h("output", { class: "mono", translate: "no", "aria-label": label }, phrase);
  return h("div", { class: "portal-fingerprint" }, h("span", { class: "help" }, label), words);
}
