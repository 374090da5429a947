import { phrase, t } from "../i18n/i18n.js";
import { h } from "../ui/dom.js";

const SOURCES = [
  ["Bitwarden", phrase("Export as JSON, with or without a password. CSV holds only logins and notes.")],
  ["Chrome, Edge", phrase("In the password manager's settings, export the passwords.")],
  ["Firefox", phrase("Open about:logins, and export the passwords from its menu.")],
  ["Safari", phrase("Export the passwords from the File menu. If that gives a ZIP file, unpack it.")],
  ["LastPass", phrase("Export from the advanced options.")],
  ["1Password", phrase("Export from the desktop app, as CSV.")],
  ["KeePass, KeePassXC", phrase("Export as XML (2.x), which keeps custom fields, or as CSV.")],
];

/** Says which file to get from each program. */
export function sourceList() {
  const rows = SOURCES.map(([program, how]) => h("div", {}, h("dt", {}, program), h("dd", { class: "muted" }, t(how))));
  return h(
    "section",
    { class: "stack" },
    h("h2", {}, t("Where to get the file")),
    h("dl", { class: "panel tool-facts" }, ...rows),
  );
}
