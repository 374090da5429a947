/** @import { Child } from "./dom.js" */
/** @import { FormOptions } from "./form.js" */
import { t } from "../i18n/i18n.js";
import { button } from "./buttons.js";
import { focusFirst, h, uniqueId } from "./dom.js";
import { form, orDivider } from "./form.js";

/** @typedef {Omit<FormOptions, "onSubmit" | "secondary"> & { onSubmit: (closed: AbortSignal) => unknown }} Action */

/**
 * An `alternative` is a second way to submit the dialog, which needs none of its fields.
 * @typedef {Action & {
 *   title: string,
 *   lead?: string,
 *   wide?: boolean,
 *   alternative?: Action | false,
 *   hasUnsavedWork?: () => boolean,
 * }} DialogOptions
 */

/**
 * Opens a modal form, which closes once `onSubmit` succeeds.
 * @param {DialogOptions} options
 * @param {Child[]} fields
 * @returns {Promise<boolean>} Once closed, whether it was submitted.
 */
export function openDialog({ title, lead, wide, alternative, hasUnsavedWork, ...action }, ...fields) {
  const closed = new AbortController();
  const { signal } = closed;

  async function cancel() {
    if (!hasUnsavedWork?.() || (await confirmDiscard())) dialog.close();
  }

  /** @param {Action} options */
  const closing = (options) => ({
    ...options,
    async onSubmit() {
      await options.onSubmit(signal);
      dialog.close("submitted");
    },
  });

  const intro = lead && h("p", { class: "muted" }, lead);
  const main = form(
    { ...closing(action), secondary: button(t("Cancel"), cancel) },
    ...(alternative ? [] : [intro]),
    ...fields,
  );
  const content = alternative
    ? h(
        "div",
        { class: "stack" },
        intro,
        h("div", { class: "alternative" }, form(closing(alternative))),
        orDivider(),
        main,
      )
    : main;
  const dialog = modal({ title, wide }, content, cancel);
  window.addEventListener("beforeunload", (event) => hasUnsavedWork?.() && event.preventDefault(), { signal });
  dialog.addEventListener("close", () => closed.abort());
  return whenClosed(dialog);
}

/** @param {Omit<DialogOptions, "onSubmit"> & { text: string, onSubmit?: Action["onSubmit"] }} options */
export function confirmDialog({ text, onSubmit = () => {}, ...options }) {
  return openDialog({ ...options, lead: text, onSubmit });
}

/** A dialog that only shows something. @param {{ title: string, wide?: boolean }} labels @param {Child[]} content */
export function showDialog(labels, ...content) {
  const close = () => dialog.close();
  const actions = h("div", { class: "actions" }, button(t("Close"), close));
  const dialog = modal(labels, h("div", { class: "stack" }, ...content, actions), close);
  return whenClosed(dialog);
}

/**
 * @param {{ title: string, wide?: boolean }} labels
 * @param {HTMLElement} content
 * @param {() => void} onEscape
 * @returns {HTMLDialogElement}
 */
function modal({ title, wide }, content, onEscape) {
  const id = uniqueId();
  const dialog = h("dialog", { class: wide && "wide", "aria-labelledby": id }, h("h2", { id }, title), content);
  // The `cancel` event will not do: browsers ignore a second refusal of it in a row.
  dialog.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || event.isComposing) return;
    event.preventDefault();
    onEscape();
  });
  // Work that ends after the vault has locked must not put its result on the screen.
  if (document.querySelector("[data-locked]")) {
    setTimeout(() => dialog.dispatchEvent(new Event("close")));
    return dialog;
  }
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** @param {HTMLDialogElement} dialog @returns {Promise<boolean>} */
function whenClosed(dialog) {
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      // The button that opened the dialog is gone if the change redrew the screen.
      if (document.activeElement === document.body) focusFirst(document.querySelector("main") ?? document.body);
      resolve(dialog.returnValue === "submitted");
    });
  });
}

/** @returns {Promise<boolean>} */
function confirmDiscard() {
  const text = t("What you typed has not been saved.");
  return confirmDialog({ title: t("Discard your changes?"), text, submit: t("Discard"), danger: true });
}

export function closeDialogs() {
  for (const dialog of document.querySelectorAll("dialog")) {
    dialog.close();
    // A hidden tab may get the `close` event much later.
    dialog.remove();
  }
}
