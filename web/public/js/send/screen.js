/** @import { PrivateContext } from "../routing/types.js" */
/** @import { Rules, Send, Stored } from "./sends.js" */
import { fetchConfig } from "../api/config.js";
import { t } from "../i18n/i18n.js";
import { NotificationType, onNotification } from "../live/notifications.js";
import { button, copyText, iconButton } from "../ui/buttons.js";
import { confirmDialog, showDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { badge, emblem, notice, placeholder, toast } from "../ui/feedback.js";
import { formatBytes, formatDateTime, formatNumber } from "../ui/format.js";
import { loaded } from "../ui/loaded.js";
import { menuButton } from "../ui/menu.js";
import { secretText } from "../ui/secret-text.js";
import { widePage } from "../ui/settings-page.js";
import { table } from "../ui/table.js";
import { vaultOf } from "../vault/vault.js";
import { editSend } from "./editor.js";
import { deleteSend, linkTo, listSends, Protection, SendType, sendRules, setDisabled } from "./sends.js";

/** @typedef {PrivateContext & { rules: Rules & { mail: boolean }, reload: () => Promise<void> }} View */

/** @param {PrivateContext} context */
export function sendsScreen(context) {
  const { session, signal } = context;
  const vault = vaultOf(session);
  const list = loaded(
    () => Promise.all([listSends(session), fetchConfig(), vault.ready()]),
    ([sends, { mail }]) => content({ ...context, rules: { ...sendRules(vault), mail }, reload }, sends),
  );
  /** @returns {Promise<void>} */
  function reload() {
    return list.reload();
  }
  onNotification(
    session,
    [
      NotificationType.sendCreated,
      NotificationType.sendUpdated,
      NotificationType.sendDeleted,
      NotificationType.connected,
    ],
    reload,
    signal,
  );
  // Policies arrive with the vault.
  vault.onChange(reload, signal);
  return widePage(t("Send"), t("Share a text or a file by an encrypted link, with anyone."), list.element);
}

/** @param {View} view @param {Send[]} sends */
function content(view, sends) {
  const top = view.rules.noSend
    ? notice("warning", t("An organization's policy lets you only delete Sends, not make or change them."))
    : h(
        "div",
        { class: "cluster" },
        button(t("Send a text"), () => create(view, SendType.text), { kind: "primary", icon: "note" }),
        button(t("Send a file"), () => create(view, SendType.file), { icon: "file" }),
      );
  if (sends.length === 0) {
    const text = t("A Send is deleted automatically on its deletion date. The recipient does not need an account.");
    return [top, h("div", { class: "panel" }, placeholder("send", t("No Sends yet"), text))];
  }
  return [
    top,
    table(
      t("Sends"),
      [
        { title: t("Name"), kind: "main", cell: describe },
        { title: t("Status"), cell: ({ stored }) => status(stored) },
        { title: t("Views"), cell: ({ stored }) => accessCountText(stored) },
        { title: t("Deletion"), cell: ({ stored }) => formatDateTime(stored.deletionDate) },
        { title: t("Actions"), kind: "actions", cell: (send) => actions(view, send) },
      ],
      sends,
    ),
  ];
}

/** @param {Send} send */
function describe({ name, fileName, stored: { file, authType, expirationDate } }) {
  const facts = [
    fileName !== name && fileName,
    file ? formatBytes(Number(file.size)) : t("Text"),
    authType === Protection.password && t("Needs a password"),
    authType === Protection.email && t("Needs a mailed code"),
    expirationDate && t("Expires {date}", { date: formatDateTime(expirationDate) }),
  ];
  const lines = [h("strong", {}, name), h("p", { class: "help" }, facts.filter(Boolean).join(" · "))];
  return h("div", { class: "emblem-row" }, emblem(file ? "file" : "note"), h("div", {}, ...lines));
}

/** @param {Stored} stored */
function status({ disabled, expirationDate, deletionDate, accessCount, maxAccessCount }) {
  if (disabled) return badge(t("Disabled"));
  if ([expirationDate, deletionDate].some((date) => date && Date.parse(date) <= Date.now())) {
    return badge(t("Expired"), "warning");
  }
  return accessCount >= (maxAccessCount ?? Infinity) ? badge(t("Used up"), "warning") : badge(t("Available"), "good");
}

/** @param {Stored} stored */
function accessCountText({ accessCount: count, maxAccessCount: limit }) {
  return limit ? t("{count} of {limit}", { count, limit }) : formatNumber(count);
}

/** @param {View} view @param {number} type */
async function create({ session, rules, reload, signal }, type) {
  const send = await editSend(session, rules, type);
  if (!send || signal.aborted) return;
  reload();
  showDialog(
    { title: t("Your Send is ready") },
    h("p", { class: "muted" }, t("The link holds the key, so give it only to those who should open the Send.")),
    h("div", { class: "send-link" }, secretText(t("Link"), linkTo(send))),
  );
}

/** @param {View} view @param {Send} send */
function actions({ session, rules, reload }, send) {
  const { name, stored, secret } = send;
  const mayChange = secret && !rules.noSend;

  /** @param {string} message */
  async function report(message) {
    await reload();
    toast(message);
  }
  const edit = async () => (await editSend(session, rules, stored.type, send)) && report(t("The Send was saved"));
  async function toggle() {
    await setDisabled(session, stored, !stored.disabled);
    await report(stored.disabled ? t("The Send was enabled") : t("The Send was disabled"));
  }
  const remove = () =>
    confirmDialog({
      title: t("Delete “{name}”?", { name }),
      text: t("Its link stops working immediately. This cannot be undone."),
      submit: t("Delete"),
      danger: true,
      onSubmit: () => deleteSend(session, stored).then(() => report(t("The Send was deleted"))),
    });
  return [
    secret && iconButton("link", t("Copy the link to {name}", { name }), () => copyText(t("link"), linkTo(send))),
    menuButton(t("Actions for {name}", { name }), [
      mayChange && { label: t("Edit"), icon: "edit", onSelect: edit },
      mayChange && {
        label: stored.disabled ? t("Enable") : t("Disable"),
        icon: stored.disabled ? "eye" : "eyeOff",
        onSelect: toggle,
      },
      { label: t("Delete"), icon: "trash", danger: true, onSelect: remove },
    ]),
  ];
}
