/** @import { PrivateVisit } from "../router.js" */
/** @import { Item } from "../vault/login-item.js" */
import { button, iconButton } from "../ui/buttons.js";
import { fill, focusFirst, h } from "../ui/dom.js";
import { errorText, loading, placeholder } from "../ui/feedback.js";
import { input } from "../ui/form.js";
import { count } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { Vault } from "../vault/login-list.js";
import { itemDetail } from "./vault-detail.js";
import { openLoginEditor } from "./vault-editor.js";
import { itemAddress, itemList } from "./vault-list.js";

/**
 * The list and the open item: side by side on a desktop, one at a time on a phone.
 * @param {PrivateVisit} visit
 */
export function vaultScreen({ session, params, signal, onParams }) {
  const vault = new Vault(session);
  let selectedId = params.get("item") ?? "";

  const list = itemList();
  const results = h("div", { class: "results" });
  const total = h("span", { class: "muted" });
  const search = input({ type: "search", placeholder: "Search", "aria-label": "Search the vault", oninput: showList });
  const addButton = button("New login", () => edit(), { kind: "primary", icon: "plus" });
  const detail = h("section", { class: "detail-pane", "aria-label": "Item" });
  const element = h(
    "main",
    { class: "vault" },
    h(
      "section",
      { class: "list-pane", "aria-label": "Items" },
      h("header", {}, h("div", {}, h("h1", {}, "Vault"), total), iconButton("refresh", "Sync now", load), addButton),
      h("div", { class: "search" }, icon("search"), search),
      results,
    ),
    detail,
  );

  async function load() {
    search.disabled = true;
    fill(results, loading("Decrypting your vault…"));
    try {
      await vault.load();
      search.disabled = false;
    } catch (error) {
      fill(results, placeholder("alert", "The vault did not load", errorText(error), button("Try again", load)));
    }
  }

  function showList() {
    const items = vault.search(search.value);
    total.textContent = count(items.length, "item");
    list.show(items, selectedId);
    if (items.length > 0) {
      if (!list.element.isConnected) fill(results, list.element);
    } else if (search.value.trim()) {
      fill(results, placeholder("search", "Nothing found", "No name, username or website matches your search."));
    } else {
      const add = button("Add your first login", () => edit());
      fill(
        results,
        placeholder("vault", "Your vault is empty", "What you save is encrypted before it leaves this browser.", add),
      );
    }
  }

  async function showDetail() {
    const item = vault.find(selectedId);
    const content = item
      ? await itemDetail(item, () => edit(item))
      : placeholder("lock", "No item open", "The details of the item that you open appear here.");
    if (item !== vault.find(selectedId)) return; // The user moved on while it was decrypted.
    fill(detail, content);
    element.classList.toggle("has-selection", Boolean(item));
    if (item && document.activeElement === document.body) focusFirst(detail);
  }

  /** @param {Item} [item] */
  async function edit(item) {
    const saved = await openLoginEditor(vault, item);
    if (!saved || signal.aborted) return;
    location.hash = itemAddress(saved);
  }

  vault.addEventListener("change", () => {
    showList();
    showDetail();
  });

  onParams(async (next) => {
    const previousId = selectedId;
    selectedId = next.get("item") ?? "";
    list.select(selectedId);
    await showDetail();
    if (selectedId) focusFirst(detail);
    else list.focus(previousId);
  });

  document.addEventListener("keydown", (event) => focusOnSlash(event, search), { signal });
  search.addEventListener("keydown", (event) => {
    if (event.key !== "ArrowDown") return;
    event.preventDefault();
    list.focus();
  });

  load();
  return element;
}

/** @param {KeyboardEvent} event @param {HTMLInputElement} search */
function focusOnSlash(event, search) {
  const typing = event.target instanceof Element && event.target.closest("input, textarea, dialog");
  if (event.key !== "/" || typing || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  search.select();
  search.focus();
}
