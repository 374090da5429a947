/** @import { Child, Props } from "./dom.js" */
/** @import { IconName } from "./icons.js" */
import { t } from "../i18n/i18n.js";
import { revealButton } from "./buttons.js";
import { fill, h, uniqueId } from "./dom.js";
import { errorText, notice } from "./feedback.js";
import { icon } from "./icons.js";

/**
 * @typedef {object} FormOptions
 * @property {string} submit The button's label.
 * @property {string} [busy] Its label while `onSubmit` runs.
 * @property {boolean} [danger]
 * @property {boolean} [quiet] For a form that is not the screen's main one.
 * @property {IconName} [icon]
 * @property {boolean} [focusSubmit]
 * @property {Child} [secondary] Shown beside the button.
 * @property {() => unknown} onSubmit What it throws is shown in the form, and what was typed stays.
 */

/** @param {FormOptions} options @param {Child[]} fields */
export function form({ submit, busy = submit, focusSubmit, secondary, onSubmit, ...style }, ...fields) {
  const label = [style.icon && icon(style.icon), submit];
  const kind = style.danger ? "destructive" : style.quiet ? "" : "primary";
  const problem = h("div", { class: "problem" });
  const submitButton = h("button", { class: `button ${kind}`, autofocus: focusSubmit }, ...label);

  /** @param {Event} event */
  async function onsubmit(event) {
    event.preventDefault();
    // A truly disabled button would lose the keyboard focus.
    if (submitButton.hasAttribute("aria-disabled")) return;
    submitButton.setAttribute("aria-disabled", "true");
    fill(submitButton, h("span", { class: "spinner" }), busy);
    fill(problem);
    try {
      await onSubmit();
    } catch (error) {
      fill(problem, notice("error", errorText(error)));
      actions.scrollIntoView({ block: "nearest" });
    } finally {
      submitButton.removeAttribute("aria-disabled");
      fill(submitButton, ...label);
    }
  }

  const actions = h("div", { class: "actions" }, secondary, submitButton);
  return h("form", { class: "stack", onsubmit }, ...fields, problem, actions);
}

/**
 * Spell checking is off because some browsers send what they check to a web service.
 * @param {Props} [props]
 */
export function input(props) {
  return h("input", { type: "text", autocomplete: "off", autocapitalize: "none", spellcheck: "false", ...props });
}

/** @param {Props} [props] Its `value` is the first text. */
export function textarea({ value = "", ...props } = {}) {
  return h("textarea", { rows: 4, autocomplete: "off", spellcheck: "false", ...props }, String(value));
}

/**
 * @param {(readonly [value: string | number, label: string] | (string | number)[])[]} options
 * @param {string | number | null} [chosen]
 * @param {Props} [props]
 */
export function select(options, chosen, props) {
  const entries = options.map(([value, label]) =>
    h("option", { value, selected: String(value) === String(chosen) }, String(label)),
  );
  return h("select", props, ...entries);
}

/**
 * @template Value
 * @param {string} legend
 * @param {{ value: Value, label: string, help?: string }[]} options
 * @param {Value} [chosen]
 */
export function radios(legend, options, chosen = options[0].value) {
  const name = uniqueId();
  const controls = options.map(({ value }) => h("input", { type: "radio", name, checked: value === chosen }));
  const choices = options.map(({ label, help }, index) =>
    h(
      "label",
      { class: "choice" },
      controls[index],
      h("span", {}, h("strong", {}, label), help && h("span", { class: "help" }, help)),
    ),
  );
  return {
    element: h("fieldset", { class: "field" }, h("legend", {}, legend), ...choices),
    get value() {
      return options.find((_, index) => controls[index].checked)?.value ?? chosen;
    },
  };
}

/** @param {Props} [props] */
export function emailInput(props) {
  // Not type=email: it rewrites international domains, and the address salts the master key.
  return input({
    inputmode: "email",
    autocomplete: "username",
    required: true,
    pattern: "\\s*[^@\\s]+@[^@\\s]+\\s*",
    title: t("An email address, such as name@example.com"),
    ...props,
  });
}

/**
 * Labels a control. A password also gets a button that shows it.
 * @param {string} label
 * @param {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} control
 * @param {string} [help]
 */
export function field(label, control, help) {
  control.id = uniqueId();
  const helpId = `${control.id}-help`;
  if (help) control.setAttribute("aria-describedby", helpId);
  const reveal =
    control.type === "password" &&
    revealButton(label.toLowerCase(), (shown) => control.setAttribute("type", shown ? "text" : "password"));
  return h(
    "div",
    { class: "field" },
    h("label", { for: control.id }, label),
    h("div", { class: "control" }, control, reveal),
    help && h("p", { class: "help", id: helpId }, help),
  );
}

/** @param {string} label @param {boolean} [checked] */
export function checkbox(label, checked = false) {
  const control = h("input", { type: "checkbox", checked });
  return { control, element: h("label", { class: "checkbox" }, control, label) };
}

/** Stands between two ways to do the same thing. */
export function orDivider() {
  return h("p", { class: "or" }, t("or"));
}

/** Props for a name that must hold more than spaces. */
export const NOT_BLANK = {
  required: true,
  pattern: ".*\\S.*",
  get title() {
    return t("A name cannot be blank");
  },
};
