/** @import { FormOptions } from "../ui/form.js" */
import { button } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { brand } from "../ui/entry-page.js";
import { checkbox, form } from "../ui/form.js";
import { formatDate } from "../ui/format.js";
import { secretText } from "../ui/secret-text.js";

/** @typedef {{ email: string, phrase: string, recoveryCode?: string | null }} Kit */

const PHRASE_USE = "This is your master password: lower case, with one space between the words.";
const CODE_USE = "Works once, if you lose your keys. It turns two-step login off.";
const ADVICE = [
  "If you lose your passkey, open the address above and log in with your email address and the phrase.",
  "In a Bitwarden app, choose “self-hosted”, enter the same address, and use the phrase as the master password.",
  "Whoever has this sheet can open your vault, and nobody can reset the phrase. Keep it safe, outside the vault.",
];

/**
 * The sheet, the ways to keep it, and a form that goes on only once the user says that it is kept.
 * @param {Kit} kit
 * @param {FormOptions} next
 */
export function emergencyKit(kit, next) {
  const saved = checkbox("I have saved my emergency kit");
  saved.control.required = true;
  return h(
    "div",
    { class: "stack" },
    sheet(kit),
    h(
      "div",
      { class: "kit-buttons" },
      button("Print", () => window.print(), { icon: "print" }),
      button("Download", () => download(kit), { icon: "download" }),
    ),
    form(next, saved.element),
  );
}

/** @param {Kit} kit */
function sheet({ email, phrase, recoveryCode }) {
  /** @param {string} label @param {string | HTMLElement} value @param {string} [help] */
  const entry = (label, value, help) =>
    h("div", {}, h("dt", {}, label), h("dd", {}, value, help && h("p", { class: "help" }, help)));
  return h(
    "article",
    { class: "kit stack", "aria-label": "Emergency kit" },
    h("header", { class: "print-only" }, brand(), h("h2", {}, "Emergency kit"), h("p", {}, madeOn())),
    h(
      "dl",
      { class: "stack" },
      entry("Vault address", vaultAddress()),
      entry("Email address", email),
      entry("Recovery phrase", secretText("Recovery phrase", phrase), PHRASE_USE),
      recoveryCode && entry("Two-step recovery code", secretText("Recovery code", recoveryCode), CODE_USE),
    ),
    h("ul", { class: "print-only bullets" }, ...ADVICE.map((advice) => h("li", {}, advice))),
  );
}

/** @param {Kit} kit */
function download({ email, phrase, recoveryCode }) {
  const paragraphs = [
    `fidovault emergency kit\n${madeOn()}`,
    `Vault address: ${vaultAddress()}\nEmail address: ${email}`,
    `Recovery phrase: ${phrase}\n${PHRASE_USE}`,
    recoveryCode && `Two-step recovery code: ${recoveryCode}\n${CODE_USE}`,
    ADVICE.join("\n"),
  ];
  const text = `${paragraphs.filter(Boolean).join("\n\n")}\n`;
  const href = URL.createObjectURL(new Blob([text], { type: "text/plain;charset=utf-8" }));
  h("a", { href, download: "fidovault-emergency-kit.txt" }).click();
  // Safari reads the address only after the click has returned.
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

const vaultAddress = () => new URL(".", location.href).href.replace(/\/$/, "");

const madeOn = () => `Made on ${formatDate(new Date().toISOString())}`;
