/** @import { PrivateContext } from "../routing/types.js" */
/** @import { Filter } from "../vault/filter.js" */
/** @import { Vault } from "../vault/vault.js" */
import { t } from "../i18n/i18n.js";
import { focusFirst, h } from "../ui/dom.js";
import { placeholder, toastError } from "../ui/feedback.js";
import { icon } from "../ui/icons.js";
import { refill } from "../ui/redraw.js";
import { ITEM_VIEWED, reportEvent } from "../vault/events.js";
import { EVERYTHING, isAllowed, readFilter, resolveFilter, vaultAddress } from "../vault/filter.js";
import { vaultOf } from "../vault/vault.js";
import { editItem } from "./actions.js";
import { detailVersion, itemDetail } from "./detail.js";
import { filterLinks } from "./filters.js";
import { listPane } from "./list-pane.js";
import { Reprompt } from "./reprompt.js";
import { listenForShortcuts } from "./shortcuts.js";

/**
 * What the parts of the screen share.
 * @typedef {object} View
 * @property {Vault} vault
 * @property {Filter} filter
 * @property {Reprompt} reprompt
 * @property {AbortSignal} signal
 * @property {(id: string, justSaved?: boolean) => void} open Without an id, it closes the item.
 */

/**
 * Filters, list and open item: side by side where there is room, one at a time on a phone.
 * @param {PrivateContext} context
 */
export function vaultScreen({ session, params, signal, onParams }) {
  const vault = vaultOf(session);
  /** @type {View} */
  const view = { vault, signal, open, filter: readFilter(params), reprompt: new Reprompt(session) };
  let openId = params.get("item") ?? "";
  let wantsEditor = params.has("edit");
  /** @type {string | undefined} */
  let shownVersion;
  let linksVersion = "";
  let reportedId = "";

  const pane = listPane(view, () => showFilters(true));
  const links = h("div", { class: "filter-links" });
  const closeFilters = h("button", { type: "button", class: "button link back" }, icon("back"), t("Back to the list"));
  const filters = h("section", { class: "filter-pane", "aria-label": t("Filters") }, closeFilters, links);
  const detail = h("section", { class: "detail-pane", "aria-label": t("Item") });
  const element = h("main", { class: "vault" }, filters, pane.element, detail);

  function currentItem() {
    const item = vault.find(openId);
    return item && isAllowed(vault, item) ? item : undefined;
  }

  /** @param {string} id */
  function open(id, justSaved = false) {
    view.reprompt.noteOpen(id, justSaved);
    location.hash = vaultAddress(view.filter, id);
    if (id === openId) showDetail();
  }

  /** @param {boolean} shown */
  function showFilters(shown) {
    if (element.classList.contains("choosing-filter") === shown) return;
    element.classList.toggle("choosing-filter", shown);
    if (shown) closeFilters.focus();
    else focusFirst(pane.element);
  }

  /** Leaves what is shown, and revealed, alone unless the item has changed. */
  async function showDetail() {
    const item = currentItem();
    const version = item ? detailVersion(view, item) : "";
    if (version === shownVersion) return;
    shownVersion = version;
    const content = item
      ? await itemDetail(view, item, showDetail)
      : placeholder("lock", t("No item open"), t("The details of the item that you open appear here."));
    if (version !== shownVersion || signal.aborted) return; // The user moved on while it was decrypted.
    refill(detail, content);
    element.classList.toggle("has-selection", Boolean(item));
    const seenId = item && !view.reprompt.guards(item) ? openId : "";
    if (item && seenId && seenId !== reportedId) reportEvent(vault, item, ITEM_VIEWED);
    reportedId = seenId;
  }

  /** @param {boolean} fromTop */
  function showList(fromTop) {
    if (!resolveFilter(vault, view.filter)) {
      view.filter = EVERYTHING;
      history.replaceState(null, "", vaultAddress(EVERYTHING, openId));
    }
    // A link that is replaced in the middle of a click loses it.
    const version = JSON.stringify([view.filter, vault.folders, vault.collections, vault.organizations]);
    if (version !== linksVersion) refill(links, ...filterLinks(view));
    linksVersion = version;
    pane.show(fromTop);
  }

  async function showOpenItem() {
    view.reprompt.noteOpen(openId);
    pane.list.markOpen(openId);
    await showDetail();
    const item = currentItem();
    if (!item || signal.aborted) return;
    if (!document.querySelector("dialog[open]")) focusFirst(detail);
    if (!wantsEditor) return;
    wantsEditor = false;
    history.replaceState(null, "", vaultAddress(view.filter, openId));
    editItem(view, item).catch(toastError);
  }

  let started = false;
  function showVault() {
    showList(false);
    if (started && !wantsEditor) showDetail();
    else showOpenItem();
    started = true;
  }

  onParams(async (next) => {
    const filter = readFilter(next);
    const moved = vaultAddress(filter) !== vaultAddress(view.filter);
    view.filter = filter;
    openId = next.get("item") ?? "";
    wantsEditor = next.has("edit");
    if (!started) return;
    if (moved) showList(true);
    const wasInDetail = detail.contains(document.activeElement);
    await showOpenItem();
    if (!openId && !moved && wasInDetail) pane.list.focus();
  });

  filters.addEventListener("click", ({ target }) => {
    if (target instanceof Element && target.closest("a, .back")) showFilters(false);
  });
  listenForShortcuts(view, pane, currentItem);
  vault.onChange(showVault, signal);
  vault.addEventListener("preview", showVault, { signal });
  pane.load(async () => {
    await vault.ready();
    if (!started && !signal.aborted) showVault();
  });
  return element;
}
