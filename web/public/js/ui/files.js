import { t } from "../i18n/i18n.js";
import { h, uniqueId } from "./dom.js";
import { formatBytes } from "./format.js";
import { icon } from "./icons.js";

/** @param {string} name @param {BlobPart} content @param {string} [type] */
export function downloadFile(name, content, type = "application/octet-stream") {
  const href = URL.createObjectURL(new Blob([content], { type }));
  h("a", { href, download: name }).click();
  // Safari reads the address only after the click has returned.
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

/**
 * A file input that covers an area, so that files can be dropped on it too.
 * @param {string} label
 * @param {{ accept?: string, multiple?: boolean, help?: string, onPick?: (files: File[]) => unknown }} [options]
 */
export function filePicker(label, { accept, multiple, help, onPick } = {}) {
  const id = uniqueId();
  const prompt = t("Choose a file, or drop it here");
  const chosen = h("span", {}, prompt);

  function onchange() {
    const files = [...(control.files ?? [])];
    chosen.textContent = files.map(({ name, size }) => `${name} (${formatBytes(size)})`).join(", ") || prompt;
    if (files.length > 0) onPick?.(files);
  }

  const control = h("input", {
    type: "file",
    id,
    accept,
    multiple,
    onchange,
    "aria-describedby": help && `${id}-help`,
  });
  const element = h(
    "div",
    { class: "field" },
    h("label", { for: id }, label),
    h("div", { class: "file-picker" }, icon("upload"), chosen, control),
    help && h("p", { class: "help", id: `${id}-help` }, help),
  );
  return { element, control };
}
