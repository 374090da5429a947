/** @import { Item, Website } from "../vault/login-item.js" */
/** @import { LoginChanges } from "../vault/login-request.js" */
/** @import { Vault } from "../vault/login-list.js" */
import { button, iconButton } from "../ui/buttons.js";
import { openDialog } from "../ui/dialog.js";
import { fill, h } from "../ui/dom.js";
import { toast } from "../ui/feedback.js";
import { field, input, NOT_BLANK } from "../ui/form.js";
import { openSecrets } from "../vault/login-item.js";
import { StaleEditError } from "../vault/login-list.js";

/**
 * Only the fields that the user changed are saved, so an edit can be laid over a newer version of the item.
 * @param {Vault} vault
 * @param {Item} [original] Without it, a new login is made.
 * @returns {Promise<Item | undefined>} The item, if it was saved.
 */
export async function openLoginEditor(vault, original) {
  let item = original;
  const name = trackText(input({ ...NOT_BLANK, autocapitalize: "sentences", autofocus: true }));
  const username = trackText(input());
  const password = trackText(input({ type: "password", class: "mono", autocomplete: "new-password" }));
  const notes = trackText(h("textarea", { rows: 3, spellcheck: "false" }));
  const websites = trackWebsites();

  /** @param {Item} base */
  async function startFrom(base) {
    const secrets = await openSecrets(base);
    name.rebase(base.name);
    username.rebase(base.username);
    password.rebase(secrets.password);
    notes.rebase(secrets.notes);
    websites.rebase(base.websites);
    item = base;
  }

  /** @returns {LoginChanges} */
  const changes = () => ({
    name: name.change(),
    username: username.change(),
    password: password.change(),
    notes: notes.change(),
    websites: websites.change(),
  });
  const hasUnsavedWork = () => Object.values(changes()).some((change) => change !== undefined);

  async function onSubmit() {
    if (!hasUnsavedWork()) return;
    try {
      item = await (item ? vault.editLogin(item, changes()) : vault.addLogin(changes()));
      toast("Login saved");
    } catch (error) {
      if (error instanceof StaleEditError) await startFrom(error.latest);
      throw error;
    }
  }

  if (original) await startFrom(original);
  const submitted = await openDialog(
    { title: original ? "Edit login" : "New login", submit: "Save", busy: "Saving…", onSubmit, hasUnsavedWork },
    field("Name", name.control),
    field("Username", username.control),
    field("Password", password.control),
    websites.element,
    field("Notes", notes.control),
  );
  return submitted ? item : undefined;
}

/** @param {HTMLInputElement | HTMLTextAreaElement} control */
function trackText(control) {
  let baseline = "";
  const change = () => (control.value === baseline ? undefined : control.value);
  return {
    control,
    change,
    /** Takes a new stored value, and shows it unless the user has typed their own. @param {string} stored */
    rebase(stored) {
      const typed = change();
      control.value = stored;
      // Read back, because controls alter line breaks and that is not the user's edit.
      baseline = control.value;
      if (typed !== undefined) control.value = typed;
    },
  };
}

function trackWebsites() {
  const list = h("div", { class: "websites" });
  const addButton = button("Add website", () => add({ text: "" }).focus(), { kind: "link", icon: "plus" });
  /** @type {Set<{ control: HTMLInputElement, website: Website }>} */
  const rows = new Set();
  let baseline = "";

  /** @param {Website} website */
  function add(website) {
    const control = input({
      inputmode: "url",
      "aria-label": "Website",
      placeholder: "https://example.com",
      value: website.text,
    });
    const row = { control, website };
    const element = h("div", { class: "control" }, control, iconButton("close", "Remove website", remove));
    function remove() {
      rows.delete(row);
      element.remove();
      addButton.focus();
    }
    rows.add(row);
    list.append(element);
    return control;
  }

  const read = () =>
    [...rows].map(({ control, website }) => ({ ...website, text: control.value.trim() })).filter(({ text }) => text);
  const texts = () =>
    read()
      .map(({ text }) => text)
      .join("\n");

  /** @param {Website[]} stored */
  function rebase(stored) {
    if (texts() !== baseline) return;
    rows.clear();
    fill(list);
    for (const website of stored.length > 0 ? stored : [{ text: "" }]) add(website);
    baseline = texts();
  }

  rebase([]);
  return {
    element: h("fieldset", { class: "field" }, h("legend", {}, "Websites"), list, addButton),
    change: () => (texts() === baseline ? undefined : read()),
    rebase,
  };
}
