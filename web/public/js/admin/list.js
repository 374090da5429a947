/** @import { Child } from "../ui/dom.js" */
/** @import { ConsoleSession } from "./session.js" */
import { t } from "../i18n/i18n.js";
import { button } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { input } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { loaded } from "../ui/loaded.js";

const DEBOUNCE_MS = 250;

/**
 * One of the server's lists, a page at a time. `restart` goes to the first page, and `reload` stays.
 * @template Row
 * @param {ConsoleSession} session
 * @param {string} path
 * @param {() => Record<string, string>} query
 * @param {(rows: Row[]) => Child} render
 */
export function pagedList(session, path, query, render) {
  /** The tokens that led to this page. @type {string[]} */
  let pageTokens = [];

  /** @returns {Promise<{ data: Row[], continuationToken: string | null }>} */
  async function load() {
    const params = new URLSearchParams({ ...query(), continuationToken: pageTokens.at(-1) ?? "" });
    const page = await session.send("GET", `${path}?${params}`);
    // The last row of a page may just have been deleted.
    return page.data.length === 0 && pageTokens.pop() ? load() : page;
  }

  /** @param {string[]} tokens */
  function goTo(tokens) {
    pageTokens = tokens;
    return list.reload();
  }

  /** @param {string | null} next @returns {Child} */
  function pager(next) {
    if (!next && pageTokens.length === 0) return null;
    const here = pageTokens;
    return h(
      "div",
      { class: "cluster pager" },
      h("span", { class: "help" }, t("Page {number}", { number: here.length + 1 })),
      here.length > 0 && button(t("Previous page"), () => goTo(here.slice(0, -1))),
      next && button(t("Next page"), () => goTo([...here, next])),
    );
  }

  const list = loaded(load, ({ data, continuationToken }) => [render(data), pager(continuationToken)]);
  return { ...list, restart: () => goTo([]) };
}

/** @param {string} label @param {string} value @param {() => unknown} onPause */
export function searchBox(label, value, onPause) {
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;
  function oninput() {
    clearTimeout(timer);
    timer = setTimeout(() => control.isConnected && onPause(), DEBOUNCE_MS);
  }
  const control = input({ type: "search", "aria-label": label, placeholder: label, maxlength: 256, value, oninput });
  return { control, element: h("div", { class: "search" }, icon("search"), control) };
}
