/** @import { PrivateContext } from "../routing/types.js" */
/** @import { Vault } from "../vault/vault.js" */
/** @import { Answers } from "./model.js" */
import { plural, t } from "../i18n/i18n.js";
import { button, linkButton } from "../ui/buttons.js";
import { fill, focusFirst, h } from "../ui/dom.js";
import { errorText, loading, notice, placeholder } from "../ui/feedback.js";
import { filePicker } from "../ui/files.js";
import { loaded } from "../ui/loaded.js";
import { settingsPage } from "../ui/settings-page.js";
import { vaultOf } from "../vault/vault.js";
import { destinationsOf } from "./destinations.js";
import { Question } from "./model.js";
import { preview } from "./preview.js";
import { questionForm } from "./question.js";
import { readFile } from "./read-file.js";
import { MAX_REQUEST_BYTES, tooLarge } from "./request.js";
import { sourceList } from "./sources.js";

/** KeePass XML holds attachments and history, and so may be far larger than what is sent. */
const MAX_FILE_BYTES = 4 * MAX_REQUEST_BYTES;

/** @param {PrivateContext} context */
export function importScreen(context) {
  /** @type {ReturnType<typeof loaded>} */
  const content = loaded(
    () => vaultOf(context.session).ready(),
    (vault) => (destinationsOf(vault).length > 0 ? steps(context, vault, content.reload) : nowhereToImport()),
  );
  const lead = t("Bring your passwords from another program. The file is read and encrypted in this browser.");
  return settingsPage(t("Import"), lead, content.element);
}

/** @param {PrivateContext} context @param {Vault} vault @param {() => unknown} startAgain */
function steps(context, vault, startAgain) {
  const step = h("div", { class: "stack" }, sourceList());
  const picker = filePicker(t("Export file"), {
    help: t("CSV, JSON or XML. The format is detected, and nothing is saved before you have seen a preview."),
    onPick: ([file]) => open(file),
  });
  const element = h("div", { class: "stack sections" }, picker.element, step);
  /** @type {File | undefined} */
  let current;

  /** @param {File} file */
  async function open(file) {
    current = file;
    // Otherwise the browser would ignore the same file when the user corrects it and chooses it again.
    picker.control.value = "";
    fill(step, loading(t("Reading the file…")));
    try {
      if (file.size > MAX_FILE_BYTES) throw tooLarge();
      await read(file, new Uint8Array(await file.arrayBuffer()), {});
    } catch (error) {
      if (file === current)
        fill(step, notice("error", `${errorText(error)} ${t("Nothing was imported.")}`), sourceList());
    }
  }

  /** @param {File} file @param {Uint8Array} bytes @param {Answers} answers */
  async function read(file, bytes, answers) {
    let next;
    try {
      const contents = await readFile(bytes, answers);
      next = preview({ context, vault, contents, onBusy: (busy) => (picker.control.disabled = busy), onDone: finish });
    } catch (error) {
      if (!(error instanceof Question)) throw error;
      const { topic } = error;
      next = questionForm(error, (answer) => read(file, bytes, { ...answers, [topic]: answer }));
    }
    if (file !== current) return;
    fill(step, next);
    focusFirst(step);
  }

  /** @param {number} count */
  function finish(count) {
    const actions = h(
      "div",
      { class: "cluster import-next" },
      linkButton(t("Open the vault"), "#/vault", { kind: "primary" }),
      button(t("Import another file"), startAgain),
    );
    const title = plural(count, "One item imported", "{count} items imported");
    fill(
      element,
      placeholder("check", title, t("Now delete the file: unless it has a password, anyone can read it."), actions),
    );
    focusFirst(element);
  }

  return element;
}

function nowhereToImport() {
  const text = t(
    "Your organization allows no personal items, and you manage none of its collections. Ask an administrator.",
  );
  return placeholder("building", t("There is nowhere to import to"), text);
}
