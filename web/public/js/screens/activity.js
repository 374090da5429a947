/** @import { Session } from "../account/session.js" */
/** @import { IconName } from "../ui/icons.js" */
import { button } from "../ui/buttons.js";
import { fill, h } from "../ui/dom.js";
import { emblem, errorText, loading, notice } from "../ui/feedback.js";
import { formatDateTime } from "../ui/format.js";

/** @typedef {{ kind: string, detail: string, address: string, device: string, date: string }} Activity */

/** @type {Record<string, [title: string, icon: IconName]>} */
const KINDS = {
  login: ["Logged in", "person"],
  "new-device": ["Logged in from a new device", "device"],
  "second-step-failed": ["Right password, wrong second step", "alert"],
  "key-added": ["Security key added", "securityKey"],
  "key-removed": ["Security key removed", "trash"],
  "key-cloned": ["A key may have been cloned", "alert"],
  "key-model-compromised": ["A key's model is reported as compromised", "alert"],
  "passkey-added": ["Passkey added", "passkey"],
  "passkey-removed": ["Passkey removed", "trash"],
  "method-added": ["Two-step method turned on", "shield"],
  "method-removed": ["Two-step method turned off", "trash"],
  "recovery-code-used": ["Recovery code used", "alert"],
  "password-changed": ["Master password changed", "lock"],
  "kdf-changed": ["Key derivation changed", "lock"],
  "email-changed": ["Email address changed", "mail"],
  "key-rotated": ["Vault key rotated", "refresh"],
  "api-key-changed": ["API key changed", "terminal"],
  "logged-out-everywhere": ["Logged out everywhere", "logOut"],
  "device-verification-changed": ["New-device verification changed", "shield"],
};

/** The account's security history, a page at a time. @param {Session} session */
export function activitySection(session) {
  const list = h("ul", { class: "panel optional", "aria-label": "Security activity" });
  const footer = h("div", { class: "stack optional" });

  /** @param {string} [token] Names a page of older entries. */
  async function load(token) {
    fill(footer, loading("Loading…"));
    try {
      const query = token ? `?continuationToken=${encodeURIComponent(token)}` : "";
      const { data, continuationToken: next } = await session.send("GET", `api/accounts/activity${query}`);
      if (!token) fill(list);
      list.append(...data.map(activityRow));
      fill(
        footer,
        next && button("Show older activity", () => load(next)),
        !list.hasChildNodes() && notice("info", "Nothing has been recorded yet."),
      );
    } catch (error) {
      fill(
        footer,
        notice("error", errorText(error)),
        button("Try again", () => load(token)),
      );
    }
  }

  load();
  const element = h("section", { class: "stack" }, h("h2", {}, "Security activity"), list, footer);
  return { element, reload: () => load() };
}

/** @param {Activity} activity */
function activityRow({ kind, detail, address, device, date }) {
  const [title, iconName] = KINDS[kind] ?? [kind.replaceAll("-", " ").replace(/^./, (c) => c.toUpperCase()), "info"];
  const facts = [...new Set([detail, device, address])].filter(Boolean).join(" · ");
  return h(
    "li",
    { class: "activity-row" },
    emblem(iconName, iconName === "alert" ? "error" : ""),
    h("div", {}, h("strong", {}, title), h("p", { class: "help" }, facts)),
    h("time", { class: "help", datetime: date }, formatDateTime(date)),
  );
}
