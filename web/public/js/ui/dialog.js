/** @import { Child } from "./dom.js" */
/** @import { FormOptions } from "./form.js" */
import { button } from "./buttons.js";
import { focusFirst, h, uniqueId } from "./dom.js";
import { form } from "./form.js";

/**
 * @typedef {Omit<FormOptions, "onSubmit" | "secondary"> & {
 *   title: string,
 *   onSubmit: (closed: AbortSignal) => unknown,
 *   hasUnsavedWork?: () => boolean,
 * }} DialogOptions
 */

/**
 * Opens a modal form, which closes once `onSubmit` succeeds.
 * @param {DialogOptions} options
 * @param {Child[]} fields
 * @returns {Promise<boolean>} Once closed, whether it was submitted.
 */
export function openDialog({ title, onSubmit, hasUnsavedWork, ...options }, ...fields) {
  const closed = new AbortController();
  const { signal } = closed;
  const titleId = uniqueId();

  async function cancel() {
    if (!hasUnsavedWork?.() || (await confirmDiscard())) dialog.close();
  }

  async function submit() {
    await onSubmit(signal);
    dialog.close("submitted");
  }

  const dialog = h(
    "dialog",
    { "aria-labelledby": titleId },
    h("h2", { id: titleId }, title),
    form({ ...options, secondary: button("Cancel", cancel), onSubmit: submit }, ...fields),
  );
  // The `cancel` event will not do: browsers ignore a second refusal of it in a row.
  dialog.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || event.isComposing) return;
    event.preventDefault();
    cancel();
  });
  window.addEventListener("beforeunload", (event) => hasUnsavedWork?.() && event.preventDefault(), { signal });
  document.body.append(dialog);
  dialog.showModal();

  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      closed.abort();
      dialog.remove();
      // The button that opened the dialog is gone if the change redrew the screen.
      if (document.activeElement === document.body) focusFirst(document.querySelector("main") ?? document.body);
      resolve(dialog.returnValue === "submitted");
    });
  });
}

/** @returns {Promise<boolean>} */
function confirmDiscard() {
  return openDialog(
    { title: "Discard your changes?", submit: "Discard", danger: true, onSubmit() {} },
    h("p", { class: "muted" }, "What you typed has not been saved."),
  );
}

export function closeDialogs() {
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
}
