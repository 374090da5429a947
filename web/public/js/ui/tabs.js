/** @import { Child } from "./dom.js" */
import { h, uniqueId } from "./dom.js";

/**
 * Tabs that are each a route.
 * @param {string} label
 * @param {{ title: string, href: string, current?: boolean }[]} links
 */
export function linkTabs(label, links) {
  return h(
    "nav",
    { class: "tabs scrolls-sideways", "aria-label": label },
    ...links.map(({ title, href, current }) => h("a", { href, "aria-current": current && "page" }, title)),
  );
}

/**
 * Tabs that switch in place. Hidden panels keep what was typed into them.
 * @param {string} label
 * @param {{ title: string, content: Child }[]} pages
 */
export function tabs(label, pages) {
  const parts = pages.map(({ title, content }, index) => {
    const id = uniqueId();
    const props = { type: "button", role: "tab", id, "aria-controls": `${id}-panel`, onclick: () => choose(index) };
    const panel = h("div", { class: "stack", role: "tabpanel", id: `${id}-panel`, "aria-labelledby": id }, content);
    // A browser cannot point at an invalid field that is hidden.
    function showIfFirstInvalid() {
      const firstInvalid = panel.parentNode?.querySelector(":invalid");
      if (firstInvalid?.closest("[role=tabpanel]") === panel) choose(index);
    }
    panel.addEventListener("invalid", showIfFirstInvalid, true);
    return { tab: h("button", props, title), panel };
  });

  /** @param {number} chosen */
  function choose(chosen) {
    for (const [index, { tab, panel }] of parts.entries()) {
      tab.ariaSelected = String(index === chosen);
      tab.tabIndex = index === chosen ? 0 : -1;
      panel.hidden = index !== chosen;
    }
  }

  const list = h(
    "div",
    { class: "tabs scrolls-sideways", role: "tablist", "aria-label": label },
    ...parts.map(({ tab }) => tab),
  );
  list.addEventListener("keydown", (event) => {
    const at = parts.findIndex(({ tab }) => tab === event.target);
    const next = { ArrowRight: (at + 1) % parts.length, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    parts.at(next)?.tab.click();
    parts.at(next)?.tab.focus();
  });
  choose(0);
  return h("div", { class: "stack" }, list, ...parts.map(({ panel }) => panel));
}
