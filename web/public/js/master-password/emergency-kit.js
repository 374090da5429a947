/** @import { FormOptions } from "../ui/form.js" */
import { phrase, t } from "../i18n/i18n.js";
import { button } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { brand } from "../ui/entry-page.js";
import { downloadFile } from "../ui/files.js";
import { checkbox, form } from "../ui/form.js";
import { formatDate } from "../ui/format.js";
import { secretText } from "../ui/secret-text.js";

/**
 * @typedef {object} Kit
 * @property {string} email
 * @property {string} phrase
 * @property {string} [recoveryCode]
 * @property {string} [codeNote] More about the code. Without a code, it stands in the code's place.
 */

const PHRASE_USE = phrase("This is your master password: lower case, with one space between the words.");
const CODE_USE = phrase("Use this code if you lose your keys. It works once, and turns two-step login off.");
const CODE_END = phrase("It stops working when your master password or phrase changes.");
const ADVICE = [
  phrase("If you lose your passkey, open the address above and log in with your email address and the phrase."),
  phrase(
    "In a Bitwarden app, choose “self-hosted”, enter the same address, and use the phrase as the master password.",
  ),
  phrase(
    "Whoever has this sheet can open your vault, and nobody can reset the phrase. Keep it safe, outside the vault.",
  ),
];

/**
 * The sheet, the ways to keep it, and a form that goes on only once the user says that it is kept.
 * @param {Kit} kit
 * @param {FormOptions} next
 */
export function emergencyKit(kit, next) {
  const saved = checkbox(t("I have saved my emergency kit"));
  saved.control.required = true;
  return h(
    "div",
    { class: "stack" },
    sheet(kit),
    h(
      "div",
      { class: "kit-buttons" },
      button(t("Print"), () => window.print(), { icon: "print" }),
      button(t("Download"), () => download(kit), { icon: "download" }),
    ),
    form(next, saved.element),
  );
}

/** @param {Kit} kit */
function sheet({ email, phrase: words, recoveryCode, codeNote }) {
  /** @param {string} label @param {string | HTMLElement} value @param {string} [help] */
  const entry = (label, value, help) =>
    h("div", {}, h("dt", {}, label), h("dd", {}, value, help && h("p", { class: "help" }, help)));
  return h(
    "article",
    { class: "kit stack", "aria-label": t("Emergency kit") },
    h("header", { class: "print-only" }, brand(), h("h2", {}, t("Emergency kit")), h("p", {}, madeOn())),
    h(
      "dl",
      { class: "stack" },
      entry(t("Vault address"), vaultAddress()),
      entry(t("Email address"), email),
      entry(t("Recovery phrase"), secretText(t("Recovery phrase"), words), t(PHRASE_USE)),
      recoveryCode
        ? entry(t("Two-step recovery code"), secretText(t("Recovery code"), recoveryCode), codeHelp(codeNote))
        : codeNote && entry(t("Two-step recovery code"), codeNote),
    ),
    h("ul", { class: "print-only bullets" }, ...ADVICE.map((advice) => h("li", {}, t(advice)))),
  );
}

/** @param {Kit} kit */
function download({ email, phrase: words, recoveryCode, codeNote }) {
  const paragraphs = [
    `${t("fidovault emergency kit")}\n${madeOn()}`,
    `${t("Vault address")}: ${vaultAddress()}\n${t("Email address")}: ${email}`,
    `${t("Recovery phrase")}: ${words}\n${t(PHRASE_USE)}`,
    recoveryCode
      ? `${t("Two-step recovery code")}: ${recoveryCode}\n${codeHelp(codeNote)}`
      : codeNote && `${t("Two-step recovery code")}: ${codeNote}`,
    ADVICE.map((advice) => t(advice)).join("\n"),
  ];
  downloadFile(
    "fidovault-emergency-kit.txt",
    `${paragraphs.filter(Boolean).join("\n\n")}\n`,
    "text/plain;charset=utf-8",
  );
}

const codeHelp = (note = "") => `${t(CODE_USE)} ${t(CODE_END)} ${note}`.trim();

const vaultAddress = () => new URL(".", location.href).href.replace(/\/$/, "");

const madeOn = () => t("Made on {date}", { date: formatDate(new Date()) });
