/** @import { Child } from "../ui/dom.js" */
/** @import { Content, CustomField, Item } from "../vault/item.js" */
/** @import { FieldSpec } from "../vault/item-types.js" */
import { colourCharacters } from "../generator/colour-characters.js";
import { t } from "../i18n/i18n.js";
import { copyButton, revealButton } from "../ui/buttons.js";
import { fill, h } from "../ui/dom.js";
import { errorText } from "../ui/feedback.js";
import { formatDate } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { FieldKind, HIDDEN_FIELD_EVENTS, LOGIN, linkTargets, SSH_KEY, typeOf } from "../vault/item-types.js";
import { canSeeSecrets } from "../vault/rights.js";
import { parseTotp, totpCode } from "../vault/totp.js";
import { websiteLink } from "../vault/website-link.js";
import { liveCode } from "./totp.js";

/** The same for every secret, so that it does not give the length away. */
const MASK = "•".repeat(12);

/** @typedef {(eventType: number | undefined) => void} Report */

/**
 * The fields of an item of any type, to read and copy.
 * @param {Item} item
 * @param {Content} plain From `readItem`.
 * @param {Report} [report] Hears when a secret is shown or copied.
 * @returns {Child[]}
 */
export function itemFields(item, plain, report = () => {}) {
  const { section, fields } = typeOf(plain);
  const login = plain.type === LOGIN ? plain.login : null;

  /** @param {string} label @param {string} text @param {NonNullable<FieldSpec["secret"]>} events */
  const secret = (label, text, events) =>
    canSeeSecrets(item) ? secretRow(label, text, events, report) : valueRow(label, h("span", { class: "mono" }, MASK));

  /** @param {FieldSpec} spec */
  function ownField(spec) {
    const text = plain[section]?.[spec.name];
    if (!text) return null;
    if (spec.name === "totp") return codeRow(text);
    if (spec.secret) return secret(t(spec.label), text, spec.secret);
    return textRow(t(spec.label), text, plain.type === SSH_KEY ? h("code", { class: "key-text" }, text) : text);
  }

  /** @param {CustomField} field */
  function customField({ type, name, value, linkedId }) {
    const label = name || t("Unnamed field");
    if (type === FieldKind.checkbox) return valueRow(label, value === "true" ? t("Yes") : t("No"));
    if (type === FieldKind.linked) {
      const target = linkTargets(plain).find(([id]) => id === linkedId)?.[1];
      return valueRow(label, h("span", { class: "linked muted" }, icon("link"), target && t(target)));
    }
    if (!value) return valueRow(label, h("span", { class: "muted" }, "—"));
    return type === FieldKind.text ? textRow(label, value) : secret(label, value, HIDDEN_FIELD_EVENTS);
  }

  return [
    valueGroup([...fields.map(ownField), ...(login?.fido2Credentials ?? []).map(passkeyRow)]),
    valueGroup((login?.uris ?? []).map(({ uri }) => uri && websiteRow(uri))),
    valueGroup([plain.notes && textRow(t("Notes"), plain.notes)]),
    valueGroup((plain.fields ?? []).map(customField), t("Custom fields")),
  ];
}

/** @param {Child[]} rows @param {string} [title] */
export function valueGroup(rows, title) {
  if (!rows.some(Boolean)) return null;
  return h("div", { class: "value-group" }, title && h("h3", {}, title), h("dl", { class: "panel" }, ...rows));
}

/** @param {string} label @param {Child} value @param {Child[]} buttons */
export function valueRow(label, value, ...buttons) {
  return h(
    "div",
    { class: "value-row" },
    h("dt", {}, label),
    h("dd", {}, value),
    buttons.some(Boolean) && h("dd", { class: "row-buttons" }, ...buttons),
  );
}

/**
 * @param {string} label
 * @param {string} text
 * @param {NonNullable<FieldSpec["secret"]>} events
 * @param {Report} report
 */
export function secretRow(label, text, events, report) {
  const value = h("span", { class: text.includes("\n") ? "mono key-text" : "mono", translate: "no" }, MASK);
  const reveal = revealButton(inSentence(label), (shown) => {
    if (!shown) fill(value, MASK);
    else if (text.includes("\n")) fill(value, text);
    else fill(value, ...colourCharacters(text));
    if (shown) report(events.shown);
  });
  const copy = copyButton(inSentence(label), text);
  copy.addEventListener("click", () => report(events.copied));
  return valueRow(label, value, reveal, copy);
}

/** @param {string} label @param {string} text @param {Child} [shown] */
function textRow(label, text, shown = text) {
  return valueRow(label, shown, copyButton(inSentence(label), text));
}

/** @param {string} text */
function websiteRow(text) {
  const url = websiteLink(text);
  return textRow(
    t("Website"),
    text,
    url ? h("a", { href: url.href, target: "_blank", rel: "noopener noreferrer" }, text) : text,
  );
}

/** @param {string} key */
function codeRow(key) {
  const label = t("Verification code");
  try {
    const totp = parseTotp(key);
    return valueRow(
      label,
      liveCode(totp),
      copyButton(t("verification code"), () => totpCode(totp)),
    );
  } catch (error) {
    return valueRow(label, h("span", { class: "muted" }, errorText(error)));
  }
}

/** @param {Record<string, string>} passkey */
function passkeyRow({ rpId, creationDate }) {
  const text = Date.parse(creationDate)
    ? t("{site}, created {date}", { site: rpId, date: formatDate(creationDate) })
    : rpId;
  return valueRow(t("Passkey"), text);
}

/** “Password” loses its capital, and “PIN” does not. @param {string} label */
function inSentence(label) {
  return label.replace(/^\p{Lu}(?!\p{Lu})/u, (capital) => capital.toLowerCase());
}
