/** @import { Collection, Grant, Level, Organization, Person } from "./portal.js" */
import { phrase, t } from "../i18n/i18n.js";
import { fill, h } from "../ui/dom.js";
import { select } from "../ui/form.js";
import { mayGrant } from "./rights.js";
import { matcher, searchBox, twoLines } from "./widgets.js";

/** @typedef {{ id: string, name: string, note?: string | null, locked?: boolean }} Candidate */

const MAX_SHOWN = 100;
const SEARCH_FROM = 8;

export const MANAGE = { readOnly: false, hidePasswords: false, manage: true };
const VIEW = { readOnly: true, hidePasswords: false, manage: false };

/** @type {[label: string, level: Level][]} */
const LEVELS = [
  [phrase("Can view, without passwords"), { ...VIEW, hidePasswords: true }],
  [phrase("Can view"), VIEW],
  [phrase("Can edit, without passwords"), { ...VIEW, readOnly: false, hidePasswords: true }],
  [phrase("Can edit"), { ...VIEW, readOnly: false }],
  [phrase("Can manage"), MANAGE],
];

/** @param {Level} level */
function rankOf({ readOnly, hidePasswords, manage }) {
  if (manage) return LEVELS.length - 1;
  return LEVELS.findIndex(([, level]) => level.readOnly === readOnly && level.hidePasswords === hidePasswords);
}

/** @param {Level} level */
export const levelName = (level) => t(LEVELS[rankOf(level)][0]);

/** @param {Person[]} people @returns {Candidate[]} */
export const peopleToPick = (people) => people.map(({ id, name, email }) => ({ id, name: email, note: name }));

/**
 * @param {Organization} membership
 * @param {Collection[]} collections
 * @param {"manageUsers" | "manageGroups"} among
 * @returns {Candidate[]}
 */
export const collectionsToPick = (membership, collections, among) =>
  collections.map((collection) => ({ ...collection, locked: !mayGrant(membership, collection, among) }));

/**
 * A list with a checkbox for each entry.
 * @param {string} label
 * @param {Candidate[]} candidates
 * @param {string[]} ids Selected at first.
 */
export function picker(label, candidates, ids) {
  const selected = new Set(ids);
  return { element: checkboxList(label, candidates, selected), ids: () => [...selected] };
}

/**
 * The same, with the rights of each ticked entry.
 * @param {string} label
 * @param {Candidate[]} candidates
 * @param {Grant[]} grants
 */
export function grantPicker(label, candidates, grants) {
  const selected = new Set(grants.map(({ id }) => id));
  const ranks = new Map(grants.map((grant) => [grant.id, rankOf(grant)]));
  const rankFor = (/** @type {string} */ id) => ranks.get(id) ?? rankOf(VIEW);
  const choices = LEVELS.map(([text], rank) => [rank, t(text)]);

  /** @param {Candidate} candidate */
  function levelControl({ id, name, locked }) {
    const control = select(choices, rankFor(id), { "aria-label": t("Rights: {name}", { name }), disabled: locked });
    control.addEventListener("change", () => ranks.set(id, control.selectedIndex));
    return h("div", { class: "control" }, control);
  }

  return {
    element: checkboxList(label, candidates, selected, levelControl),
    grants: () => [...selected].map((id) => ({ id, ...LEVELS[rankFor(id)][1] })),
  };
}

/**
 * @param {string} label
 * @param {Candidate[]} candidates
 * @param {Set<string>} selected Kept up to date.
 * @param {(candidate: Candidate) => HTMLElement} [besideSelected]
 */
function checkboxList(label, candidates, selected, besideSelected) {
  if (candidates.length === 0)
    return h("p", { class: "panel portal-none muted" }, t("There are none to choose from yet."));
  const list = h("ul", { class: "panel portal-picker", "aria-label": label });
  const rest = h("p", { class: "help optional" });

  /** @param {Candidate} candidate */
  function row(candidate) {
    const { id, name, note, locked } = candidate;
    function onchange() {
      if (!selected.delete(id)) selected.add(id);
      if (!selected.has(id)) element.children[1]?.remove();
      else if (besideSelected) element.append(besideSelected(candidate));
    }
    const box = h("input", { type: "checkbox", checked: selected.has(id), disabled: locked, onchange });
    const text = twoLines(name, locked ? t("You cannot change this one.") : note);
    /** @type {HTMLElement} */
    const element = h(
      "li",
      {},
      h("label", { class: "checkbox" }, box, text),
      selected.has(id) && besideSelected?.(candidate),
    );
    return element;
  }

  function draw() {
    const matches = matcher(search.control.value);
    const found = candidates
      .filter(({ name, note }) => matches(name, note))
      .sort((a, b) => Number(selected.has(b.id)) - Number(selected.has(a.id)));
    const count = found.length - MAX_SHOWN;
    fill(list, ...found.slice(0, MAX_SHOWN).map(row));
    list.hidden = found.length === 0;
    fill(rest, list.hidden && t("Nothing matches"), count > 0 && t("Search to find the other {count}.", { count }));
  }

  const search = searchBox(t("Search"), draw);
  draw();
  return h("div", { class: "stack" }, candidates.length >= SEARCH_FROM && search.element, list, rest);
}
