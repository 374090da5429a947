/** @import { SecurityKey } from "./security-keys.js" */
/** @import { Child } from "../ui/dom.js" */
/** @import { IconName } from "../ui/icons.js" */
import { phrase, t } from "../i18n/i18n.js";
import { iconButton } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { emblem, notice } from "../ui/feedback.js";
import { formatDate, formatDateTime } from "../ui/format.js";

const TYPES = [phrase("Platform"), phrase("Cross-platform")];

/** @type {Record<string, string>} */
const TRANSPORTS = {
  usb: "USB",
  nfc: "NFC",
  ble: "Bluetooth",
  hybrid: phrase("Phone"),
  internal: phrase("Built in"),
  "smart-card": phrase("Smart card"),
};

/**
 * @template {SecurityKey} Key
 * @param {Key} key
 * @param {Record<"rename" | "delete", (key: Key) => void>} actions
 * @param {{ icon?: IconName, badge?: Child, note?: Child }} [extras] What a passkey shows besides.
 */
export function keyRow(key, actions, extras = {}) {
  const iconName = extras.icon ?? (key.authenticatorType === 0 ? "device" : "securityKey");
  const transports = key.transports.map((transport) => t(TRANSPORTS[transport] ?? transport)).join(", ");
  return h(
    "li",
    { class: "key-row" },
    emblem(iconName, key.compromised || key.modelCompromised ? "error" : ""),
    h(
      "div",
      { class: "key-name" },
      h("h3", {}, key.name),
      key.model && h("span", { class: "help" }, key.model),
      key.compromised && h("span", { class: "badge bad" }, t("Compromised")),
      key.policyProblem ? h("span", { class: "badge bad" }, t("Does not count")) : !key.compromised && extras.badge,
      key.synced && h("span", { class: "badge" }, t("Synced")),
    ),
    h(
      "dl",
      { class: "facts" },
      fact(t("Type"), key.authenticatorType === null ? t("Unknown") : t(TYPES[key.authenticatorType])),
      fact(t("Transports"), transports || t("Unknown")),
      fact(t("Added"), formatDate(key.creationDate)),
      fact(t("Last used"), key.lastUsedDate ? formatDateTime(key.lastUsedDate) : t("Never")),
    ),
    h(
      "div",
      { class: "row-buttons" },
      iconButton("edit", t("Rename {name}", { name: key.name }), () => actions.rename(key)),
      iconButton("trash", t("Delete {name}", { name: key.name }), () => actions.delete(key)),
    ),
    h(
      "div",
      { class: "key-notes optional" },
      key.policyProblem && notice("warning", key.policyProblem),
      key.modelCompromised && notice("warning", t("The FIDO Alliance reports a flaw in this model. Replace the key.")),
      extras.note,
    ),
  );
}

/** @param {SecurityKey[]} keys @param {"key" | "passkey"} noun */
export function cloneWarning(keys, noun) {
  const alarm =
    noun === "key"
      ? t(
          "A key may have been cloned, so it can no longer log in. Add another, delete that one and change your master password.",
        )
      : t(
          "A passkey may have been cloned, so it can no longer log in. Add another, delete that one and rotate the vault key.",
        );
  return keys.some((key) => key.compromised) && notice("error", alarm);
}

/** @param {string} label @param {string} value */
function fact(label, value) {
  return h("div", {}, h("dt", {}, label), h("dd", {}, value));
}
