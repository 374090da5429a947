/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: Event) => unknown)>} Props */

/**
 * Builds an element. Text children always become text nodes, never markup.
 * A function prop such as `onclick` is a listener; any other is an attribute, left out if false or undefined.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Props} [props]
 * @param {Child[]} children
 */
export function h(tag, props = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(props)) {
    if (typeof value === "function") element.addEventListener(name.slice("on".length), value);
    else if (value !== false && value !== undefined) element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return element;
}

/**
 * Replaces what an element holds, skipping children that a condition left out.
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.flatMap((child) => child || []));
}

/**
 * Puts the keyboard where new content begins: on its `autofocus` control, else on its heading.
 * @param {Element} container
 */
export function focusFirst(container) {
  const target = container.querySelector("[autofocus]") ?? container.querySelector("h1, h2");
  if (!(target instanceof HTMLElement)) return;
  if (!target.autofocus) target.tabIndex = -1;
  target.focus();
}

let lastId = 0;

export function uniqueId() {
  return `id-${++lastId}`;
}

/**
 * Puts elements where a translated sentence has `{placeholders}`, so that each language keeps its own word order.
 * @param {string} sentence
 * @param {Record<string, Node>} elements
 */
export function withElements(sentence, elements) {
  return sentence.split(/\{(\w+)\}/).map((part, index) => (index % 2 ? elements[part] : part));
}
