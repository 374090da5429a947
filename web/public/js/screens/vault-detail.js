/** @import { Child } from "../ui/dom.js" */
/** @import { Cipher, Item, Secrets } from "../vault/login-item.js" */
import { button, copyButton, revealButton } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { errorText, notice } from "../ui/feedback.js";
import { count, formatDateTime } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { LOGIN, openSecrets } from "../vault/login-item.js";
import { websiteLink } from "../vault/website-link.js";
import { avatar, typeOf } from "./vault-list.js";

/** The same for every password, so that it does not give the length away. */
const MASK = "•".repeat(12);

/** @param {Item} item @param {() => void} onEdit */
export async function itemDetail(item, onEdit) {
  /** @type {Child[]} */
  let content;
  let editable = false;
  try {
    content = describe(item, await openSecrets(item));
    editable = item.cipher.type === LOGIN;
  } catch (error) {
    content = [notice("error", `This item cannot be decrypted. ${errorText(error)} It has been left as it is.`)];
  }
  return h(
    "article",
    { class: "detail stack" },
    h("a", { class: "back", href: "#/vault" }, icon("back"), "All items"),
    h(
      "header",
      {},
      avatar(item),
      h("div", {}, h("h2", {}, item.name), h("p", { class: "muted" }, typeOf(item).label)),
      editable && button("Edit", onEdit, { icon: "edit" }),
    ),
    ...content,
    h("p", { class: "help" }, `Last changed ${formatDateTime(item.cipher.revisionDate)}`),
  );
}

/** @param {Item} item @param {Secrets} secrets @returns {Child[]} */
function describe({ cipher, username, websites, unverifiedUris }, { password, notes }) {
  const extras = notShown(cipher);
  return [
    group([
      username && valueRow("Username", username, copyButton("username", username)),
      password && passwordRow(password),
    ]),
    group(websites.map(({ text }) => text && websiteRow(text))),
    group([notes && valueRow("Notes", notes, copyButton("notes", notes))]),
    unverifiedUris.length > 0 &&
      notice("warning", `${count(unverifiedUris.length, "website")} failed the integrity check and will not be shown.`),
    extras.length > 0 &&
      notice(
        "info",
        `Also holds ${new Intl.ListFormat("en").format(extras)}, which a Bitwarden app can show. Edits here keep all of it.`,
      ),
    cipher.type !== LOGIN &&
      notice("info", "Use a Bitwarden app to edit this kind of item and to see all of its fields."),
  ];
}

/** @param {Cipher} cipher */
function notShown({ type, login, fields, attachments }) {
  if (type !== LOGIN) return [];
  return [
    login?.fido2Credentials?.length && "a passkey",
    login?.totp && "an authenticator key",
    fields?.length && count(fields.length, "custom field"),
    attachments?.length && count(attachments.length, "attachment"),
  ].flatMap((extra) => extra || []);
}

/** @param {Child[]} rows */
function group(rows) {
  return rows.some(Boolean) && h("dl", { class: "panel" }, ...rows);
}

/** @param {string} label @param {Child} value @param {Child[]} buttons */
function valueRow(label, value, ...buttons) {
  return h(
    "div",
    { class: "value-row" },
    h("dt", {}, label),
    h("dd", {}, value),
    h("dd", { class: "row-buttons" }, ...buttons),
  );
}

/** @param {string} password */
function passwordRow(password) {
  const value = h("span", { class: "mono", translate: "no" }, MASK);
  const reveal = revealButton("password", (shown) => value.replaceChildren(shown ? password : MASK));
  return valueRow("Password", value, reveal, copyButton("password", password));
}

/** @param {string} text */
function websiteRow(text) {
  const url = websiteLink(text);
  const value = url ? h("a", { href: url.href, target: "_blank", rel: "noopener noreferrer" }, text) : text;
  return valueRow("Website", value, copyButton("website", text));
}
