/** @import { SecurityKey } from "../account/security-keys.js" */
/** @import { Child } from "../ui/dom.js" */
/** @import { IconName } from "../ui/icons.js" */
import { iconButton } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { emblem, notice } from "../ui/feedback.js";
import { formatDate, formatDateTime } from "../ui/format.js";

const TYPES = ["Platform", "Cross-platform"];

/** @type {Record<string, string>} */
const TRANSPORTS = {
  usb: "USB",
  nfc: "NFC",
  ble: "Bluetooth",
  hybrid: "Phone",
  internal: "Built in",
  "smart-card": "Smart card",
};

/**
 * @template {SecurityKey} Key
 * @param {Key} key
 * @param {Record<"rename" | "delete", (key: Key) => void>} actions
 * @param {{ icon?: IconName, badge?: Child, note?: Child }} [extras] What a passkey shows besides.
 */
export function keyRow(key, actions, extras = {}) {
  const iconName = extras.icon ?? (key.authenticatorType === 0 ? "device" : "securityKey");
  const transports = key.transports.map((transport) => TRANSPORTS[transport] ?? transport).join(", ");
  return h(
    "li",
    { class: "key-row" },
    emblem(iconName, key.compromised || key.modelCompromised ? "error" : ""),
    h(
      "div",
      { class: "key-name" },
      h("h3", {}, key.name),
      key.model && h("span", { class: "help" }, key.model),
      key.compromised && h("span", { class: "badge bad" }, "Compromised"),
      key.policyProblem ? h("span", { class: "badge bad" }, "Does not count") : !key.compromised && extras.badge,
      key.synced && h("span", { class: "badge" }, "Synced"),
    ),
    h(
      "dl",
      { class: "facts" },
      fact("Type", key.authenticatorType === null ? "Unknown" : TYPES[key.authenticatorType]),
      fact("Transports", transports || "Unknown"),
      fact("Added", formatDate(key.creationDate)),
      fact("Last used", key.lastUsedDate ? formatDateTime(key.lastUsedDate) : "Never"),
    ),
    h(
      "div",
      { class: "row-buttons" },
      iconButton("edit", `Rename ${key.name}`, () => actions.rename(key)),
      iconButton("trash", `Delete ${key.name}`, () => actions.delete(key)),
    ),
    h(
      "div",
      { class: "key-notes optional" },
      key.policyProblem && notice("warning", key.policyProblem),
      key.modelCompromised && notice("warning", "The FIDO Alliance reports a flaw in this model. Replace the key."),
      extras.note,
    ),
  );
}

/** @param {SecurityKey[]} keys @param {"key" | "passkey"} noun */
export function cloneAlarm(keys, noun) {
  const advice = noun === "key" ? "change your master password" : "rotate the vault key";
  return (
    keys.some((key) => key.compromised) &&
    notice(
      "error",
      `A ${noun} may have been cloned, so it can no longer log in. Add another, delete that one and ${advice}.`,
    )
  );
}

/** @param {string} label @param {string} value */
function fact(label, value) {
  return h("div", {}, h("dt", {}, label), h("dd", {}, value));
}
