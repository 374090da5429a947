/** @import { EntryPage } from "../ui/entry-page.js" */
/** @import { Received, SendAccess } from "./access.js" */
import { t } from "../i18n/i18n.js";
import { button, copyText, revealButton } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { emblem, notice } from "../ui/feedback.js";
import { downloadFile } from "../ui/files.js";
import { form } from "../ui/form.js";
import { formatBytes, formatDateTime } from "../ui/format.js";

const MASK = "•".repeat(24);

/**
 * @param {EntryPage} page
 * @param {Received} received
 * @param {SendAccess} access
 * @param {(error: unknown) => void} onError
 */
export function showReceived(page, { name, text, fileName, encrypted }, access, onError) {
  const { creatorIdentifier: email, expirationDate, file } = encrypted;
  /** @param {string} id */
  const download = (id) => access.download(id).then((content) => downloadFile(fileName, content), onError);
  page.show(
    name,
    email ? t("Sent by {email}", { email }) : "",
    !email &&
      notice("warning", t("The sender hid their address. Use this only if you trust where the link came from.")),
    ...(file
      ? fileParts(fileName, Number(file.size), () => download(file.id))
      : textParts(text, encrypted.text?.hidden)),
    expirationDate && h("p", { class: "help" }, t("Expires {date}", { date: formatDateTime(expirationDate) })),
  );
}

/** @param {string} text @param {boolean} [hidden] */
function textParts(text, hidden) {
  const shown = h("p", { class: "mono", translate: "no" }, hidden ? MASK : text);
  const reveal = hidden && revealButton(t("text"), (visible) => shown.replaceChildren(visible ? text : MASK));
  return [
    h("div", { class: "received received-text" }, shown, reveal),
    button(t("Copy the text"), () => copyText(t("text"), text), { kind: "primary", icon: "copy" }),
  ];
}

/** @param {string} name @param {number} size @param {() => Promise<void>} onSubmit */
function fileParts(name, size, onSubmit) {
  const lines = [h("strong", {}, name), h("p", { class: "help" }, formatBytes(size))];
  return [
    h("div", { class: "received emblem-row" }, emblem("file"), h("div", {}, ...lines)),
    form({ submit: t("Download"), busy: t("Downloading…"), icon: "download", onSubmit }),
  ];
}
