/** @import { Item } from "../vault/item.js" */
/** @import { View } from "./screen.js" */
import { plural, t } from "../i18n/i18n.js";
import { button, iconButton, linkButton } from "../ui/buttons.js";
import { fill, h } from "../ui/dom.js";
import { errorText, loading, notice, placeholder, toastError } from "../ui/feedback.js";
import { input } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { menuButton } from "../ui/menu.js";
import { allowedItems, EVERYTHING, resolveFilter, vaultAddress } from "../vault/filter.js";
import { COMMON_TYPES, LOGIN, typeOf } from "../vault/item-types.js";
import { canCreate, canDelete } from "../vault/rights.js";
import { searchIndexOf } from "../vault/search.js";
import { actionsFor, confirmDeletion, copyField, createNew } from "./actions.js";
import { folderActions, newFolder } from "./folders.js";
import { itemList } from "./list.js";
import { showShortcuts } from "./shortcuts.js";

/** How often the results follow an index that is still being built. */
const REFRESH_MS = 150;

/** The search and its results. @param {View} view @param {() => void} onFilters Shows them where they have no room. */
export function listPane(view, onFilters) {
  const { vault, signal } = view;
  const index = searchIndexOf(vault);
  /** What the filter holds, before the search. @type {Item[]} */
  let filteredItems = [];
  let lastShown = 0;

  const title = h("h1", { class: "truncate" }, t("Vault"));
  const total = h("span", { class: "muted", "aria-live": "polite" });
  const selectionCount = h("strong", { "aria-live": "polite" });
  const syncProblem = h("div", { class: "problem" });
  const state = h("div", { class: "list-state" }, loading(t("Decrypting your vault…")));
  const search = input({
    type: "search",
    placeholder: t("Search"),
    "aria-label": t("Search the vault"),
    disabled: true,
  });
  const list = itemList({
    signal,
    addressOf: (item) => vaultAddress(view.filter, item.cipher.id),
    subtitleOf: (item) => index.subtitle(item),
    onCopy: (item) => copyField(view, item, "password").catch(toastError),
    onSelectionChange() {
      const { length } = list.selected();
      element.classList.toggle("ticking", length > 0);
      selectionCount.textContent = plural(length, "{count} item selected", "{count} items selected");
    },
  });

  const newItems = () => [
    ...COMMON_TYPES.filter(({ type }) => canCreate(vault, type)).map(({ type }) => ({
      label: t(typeOf({ type }).label),
      icon: typeOf({ type }).icon,
      onSelect: () => createNew(view, type),
    })),
    { label: t("Folder"), icon: /** @type {const} */ ("folder"), onSelect: () => newFolder(view) },
  ];
  const listMenu = menuButton(t("List options"), () => [
    filteredItems.length > 0 && { label: t("Select items"), icon: "check", onSelect: list.selectCursorRow },
    ...folderActions(view),
    view.filter.value === "trash" &&
      filteredItems.some(canDelete) && {
        label: t("Empty the trash"),
        icon: "trash",
        danger: true,
        onSelect: () => confirmDeletion(view, filteredItems.filter(canDelete)),
      },
    { label: t("Keyboard shortcuts"), icon: "info", onSelect: showShortcuts },
  ]);
  const filterButton = iconButton("filter", t("Show filters"), onFilters);
  filterButton.classList.add("filter-toggle");
  const element = h(
    "section",
    { class: "list-pane", "aria-label": t("Items") },
    h(
      "header",
      {},
      h("div", {}, title, total),
      iconButton("refresh", t("Sync now"), () => load(() => vault.sync())),
      listMenu,
      menuButton(t("New"), newItems, { text: true, kind: "primary", icon: "plus" }),
    ),
    h(
      "div",
      { class: "tick-bar" },
      iconButton("close", t("Clear the selection"), clearSelection),
      selectionCount,
      menuButton(
        t("Actions"),
        () => [
          { label: t("Select all"), icon: "check", onSelect: () => list.selectAll(true) },
          ...actionsFor(view, list.selected(), clearSelection),
        ],
        { text: true, kind: "primary" },
      ),
    ),
    h("div", { class: "search-row" }, filterButton, h("div", { class: "search" }, icon("search"), search)),
    syncProblem,
    state,
    list.element,
  );

  function clearSelection() {
    list.selectAll(false);
    list.focus();
  }

  /** @param {() => Promise<unknown>} fetch */
  async function load(fetch) {
    search.disabled = true;
    fill(syncProblem);
    try {
      await fetch();
    } catch (error) {
      if (signal.aborted) return;
      const retry = button(t("Try again"), () => load(fetch), vault.raw ? { kind: "link" } : {});
      if (vault.raw) fill(syncProblem, notice("error", errorText(error), " ", retry));
      else fill(state, placeholder("alert", t("The vault did not load"), errorText(error), retry));
    }
    search.disabled = !vault.raw;
  }

  /** @param {boolean} fromTop */
  function showResults(fromTop) {
    const found = index.search(filteredItems, search.value);
    const searching = !vault.raw || (!index.complete && search.value.trim() !== "");
    lastShown = performance.now();
    total.textContent = vault.raw ? plural(found.length, "{count} item", "{count} items") : t("Decrypting…");
    list.element.hidden = found.length === 0;
    list.element.ariaBusy = String(searching);
    if (found.length > 0) fill(state);
    else fill(state, searching ? loading(t("Searching…")) : emptyState(view, search.value.trim() !== ""));
    list.show(found, fromTop);
  }

  search.addEventListener("input", () => showResults(true));
  search.addEventListener("keydown", (event) => {
    if (event.key !== "ArrowDown" && event.key !== "Enter") return;
    event.preventDefault();
    list.focus();
    const best = list.focused();
    if (event.key === "Enter" && best) view.open(best.cipher.id);
  });
  const followIndex = () =>
    search.value && (index.complete || performance.now() - lastShown > REFRESH_MS) && showResults(false);
  index.addEventListener("progress", followIndex, { signal });

  return {
    element,
    list,
    search,
    load,
    /** @param {boolean} fromTop */
    show(fromTop) {
      const filter = resolveFilter(vault, view.filter);
      title.textContent = filter?.title ?? t("Vault");
      filteredItems = filter ? allowedItems(vault).filter(({ cipher }) => filter.holds(cipher)) : [];
      search.disabled &&= lastShown > 0; // A live sync may bring what the first load did not.
      if (vault.raw) index.update(); // Names come first.
      showResults(fromTop);
    },
  };
}

/** @param {View} view @param {boolean} searched */
function emptyState(view, searched) {
  const { filter, vault } = view;
  const everything = filter.by && linkButton(t("Go to all items"), vaultAddress(EVERYTHING));
  if (searched) {
    return placeholder(
      "search",
      t("Nothing found"),
      t("No name, username, website or note matches your search."),
      everything,
    );
  }
  if (filter.value === "trash") {
    return placeholder("trash", t("The trash is empty"), t("Deleted items are kept here, and you can restore them."));
  }
  if (filter.value === "archive") {
    return placeholder(
      "archive",
      t("Nothing is archived"),
      t("Archived items are kept, but left out of search and autofill."),
    );
  }
  if (filter.by)
    return placeholder("folder", t("No items here"), t("Your other items are under All items."), everything);
  const add = canCreate(vault, LOGIN) && button(t("Add your first login"), () => createNew(view, LOGIN));
  return placeholder(
    "vault",
    t("Your vault is empty"),
    t("What you save is encrypted before it leaves this browser."),
    add,
  );
}
