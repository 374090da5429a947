// Redrawing without taking the keyboard focus away.
import { fill, focusFirst } from "./dom.js";

/** Makes `wanted` the children, moving as few as it can. @param {Element} parent @param {Element[]} wanted */
export function arrange(parent, wanted) {
  const kept = new Set(wanted);
  for (const child of [...parent.children]) if (!kept.has(child)) child.remove();
  for (const [at, child] of wanted.entries()) {
    if (parent.children[at] !== child) parent.insertBefore(child, parent.children[at] ?? null);
  }
}

/**
 * Like `fill`, and the focus goes to the new control of the same name.
 * @param {Element} parent
 * @param {import("./dom.js").Child[]} children
 */
export function refill(parent, ...children) {
  /** @param {Element} control */
  const nameOf = (control) => control.getAttribute("aria-label") ?? control.textContent;
  const focused = parent.contains(document.activeElement) && document.activeElement;
  fill(parent, ...children);
  if (!focused) return;
  const replacement = [...parent.querySelectorAll("a, button")].find((control) => nameOf(control) === nameOf(focused));
  if (replacement instanceof HTMLElement) replacement.focus();
  else focusFirst(parent);
}
