// Controls that know what the user changed, so that an edit can be laid over a newer version of the item.

/** @import { Child } from "../ui/dom.js" */
/** @import { Row, Values } from "../vault/edit.js" */
import { iconButton } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { arrange } from "../ui/redraw.js";

/**
 * A checkbox reads as "true" or "false".
 * @template {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} Control
 * @param {Control} control
 * @param {string} [first]
 */
export function track(control, first = "") {
  const box = control instanceof HTMLInputElement && control.type === "checkbox" ? control : null;
  const read = () => (box ? String(box.checked) : control.value);
  /** @param {string} text */
  function write(text) {
    if (control instanceof HTMLSelectElement && ![...control.options].some(({ value }) => value === text)) {
      control.append(h("option", { value: text }, text));
    }
    if (box) box.checked = text === "true";
    else control.value = text;
  }

  let stored = first;
  write(first);
  // Read back, because controls alter line breaks and that is not the user's edit.
  let baseline = read();
  const change = () => (read() === baseline ? undefined : read());
  return {
    control,
    change,
    /**
     * Takes a newer stored value, and shows it unless the user has typed their own.
     * @param {string} newer
     * @returns {boolean} Whether saving would now replace a value that the user has not seen.
     */
    rebase(newer) {
      if (newer === stored) return false;
      const typed = change();
      stored = newer;
      write(newer);
      baseline = read();
      if (typed !== undefined) write(typed);
      return change() !== undefined && newer !== "";
    },
  };
}

/** @typedef {{ cells: Child[], edits: () => Values, isBlank: () => boolean }} RowControls */

/**
 * A stored entry with its known fields decrypted. One without `shown` is kept, but not for this user to see.
 * @typedef {{ stored: object, values: Values, shown: boolean }} Entry
 */

/**
 * A list whose entries have no ids. One that both sides have changed ends up in it twice.
 * @param {(values: Values) => RowControls} controlsFor
 * @param {string} removeLabel
 * @param {() => void} onRemove
 */
export function trackList(controlsFor, removeLabel, onRemove) {
  const element = h("div", { class: "editor-rows" });
  /**
   * @typedef {{ values: Values, stored?: object, controls?: RowControls, line?: HTMLElement, removed?: boolean }} Line
   */
  /** @type {Line[]} */
  let lines = [];

  const draw = () =>
    arrange(
      element,
      lines.flatMap(({ line, removed }) => (line && !removed ? [line] : [])),
    );
  /** @param {Line} line */
  const isEdited = ({ controls }) => Object.keys(controls?.edits() ?? {}).length > 0;

  /** @param {Values} values */
  function build(values) {
    const controls = controlsFor(values);
    /** @type {Line} */
    const built = { values, controls };
    function remove() {
      built.removed = true;
      draw();
      onRemove();
    }
    built.line = h("div", { class: "editor-row" }, ...controls.cells, iconButton("close", removeLabel, remove));
    return built;
  }

  return {
    element,
    /** @param {Values} values */
    add(values) {
      const added = build(values);
      lines.push(added);
      draw();
      return added.line?.querySelector("input");
    },
    /** @param {Entry[]} entries */
    rebase(entries) {
      const unmatched = new Set(lines);
      const current = entries.map(({ stored, values, shown }) => {
        const same = [...unmatched].find(
          (line) => line.stored && JSON.stringify(line.values) === JSON.stringify(values),
        );
        if (same) unmatched.delete(same);
        return Object.assign(same ?? (shown ? build(values) : { values }), { stored });
      });
      const own = [...unmatched].filter((line) => !line.removed && (!line.stored || isEdited(line)));
      // Their ciphertext may be under a key that the item no longer has.
      for (const line of own) line.stored = undefined;
      lines = [...current, ...own];
      draw();
    },
    /** @returns {Row[] | undefined} */
    change() {
      /** A stored blank entry is kept, unless the user blanked it. @param {Line} line */
      const isLeftBlank = (line) => line.controls?.isBlank() && (!line.stored || isEdited(line));
      const kept = lines.filter((line) => !line.removed && !isLeftBlank(line));
      const untouched = kept.every((line) => line.stored && !isEdited(line));
      if (untouched && kept.length === lines.filter(({ stored }) => stored).length) return undefined;
      return kept.map(({ stored, values, controls }) => ({
        stored,
        changed: { ...(!stored && values), ...controls?.edits() },
      }));
    },
  };
}

/** Leaves out what has not changed. @param {Record<string, Values[string] | undefined>} changes */
export function defined(changes) {
  return /** @type {Values} */ (Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined)));
}
