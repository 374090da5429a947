/** @import { SecurityKey } from "../account/security-keys.js" */
import { iconButton } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { emblem } from "../ui/feedback.js";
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

/** @param {SecurityKey} key @param {Record<"rename" | "delete", (key: SecurityKey) => void>} actions */
export function keyRow(key, actions) {
  const transports = key.transports.map((transport) => TRANSPORTS[transport] ?? transport).join(", ");
  return h(
    "li",
    { class: "key-row" },
    emblem(key.authenticatorType === 0 ? "device" : "securityKey", key.compromised ? "error" : ""),
    h(
      "div",
      { class: "key-name" },
      h("h3", {}, key.name),
      key.compromised && h("span", { class: "badge bad" }, "Compromised"),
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
  );
}

/** @param {string} label @param {string} value */
function fact(label, value) {
  return h("div", {}, h("dt", {}, label), h("dd", {}, value));
}
