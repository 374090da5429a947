/** @import { Session } from "../session/session.js" */
/** @import { Collected } from "./collect.js" */
import { plural, t } from "../i18n/i18n.js";
import { listOf } from "../import/model.js";
import { protect } from "../import/protected-file.js";
import { fill, h } from "../ui/dom.js";
import { notice, placeholder, toast } from "../ui/feedback.js";
import { downloadFile } from "../ui/files.js";
import { field, form, input, radios } from "../ui/form.js";
import { countFormulas, fitsCsv, toCsv, toJson } from "./formats.js";

/** @typedef {"protected" | "json" | "csv" | "spreadsheet"} Format */

const MINIMUM_PASSWORD_LENGTH = 12;
const EXPORTED_EVENT = 1007;

/** @param {Session} session @param {Collected} collected @param {AbortSignal} signal */
export function exportForm(session, collected, signal) {
  const { organizationId, items, unreadable, restricted } = collected;
  if (items.length + unreadable.length + restricted === 0) {
    return placeholder("vault", t("There is nothing to export"), t("This vault has no items outside the trash."));
  }
  const format = radios(t("Format"), formatChoices());
  const filePassword = passwordFields();
  const details = h("div", { class: "stack" });

  function showDetails() {
    const { value } = format;
    const formulas = value === "csv" ? countFormulas(collected) : 0;
    const warning = plural(
      formulas,
      "One value begins with =, +, - or @, and a spreadsheet would run it as a formula. Do not open this file in one.",
      "{count} values begin with =, +, - or @, and a spreadsheet would run them as formulas. Do not open this file in one.",
    );
    fill(
      details,
      value === "protected"
        ? filePassword.element
        : notice("warning", t("Anyone who gets this file can read every password in it. Delete it when you are done.")),
      formulas > 0 && notice("warning", warning),
      summary(collected, isCsv(value)),
    );
  }

  async function onSubmit() {
    const { value } = format;
    let text = isCsv(value) ? toCsv(collected, value === "spreadsheet") : toJson(collected);
    if (value === "protected") text = await protect(text, filePassword.control.value, session.kdf);
    if (!organizationId) await reportExport(session);
    signal.throwIfAborted();
    const extension = isCsv(value) ? "csv" : "json";
    const name = [
      "fidovault",
      organizationId && "organization",
      value === "protected" && "protected",
      "export",
      today(),
    ];
    downloadFile(
      `${name.filter(Boolean).join("-")}.${extension}`,
      text,
      isCsv(value) ? "text/csv" : "application/json",
    );
    toast(t("The export is in your downloads"));
  }

  format.element.addEventListener("change", showDetails);
  showDetails();
  return form({ submit: t("Download"), busy: t("Preparing…"), icon: "download", onSubmit }, format.element, details);
}

/**
 * The server logs an organization's export by itself. An events service that is down must not prevent a backup.
 * @param {Session} session
 */
function reportExport(session) {
  return session
    .send("POST", "events/collect", [{ type: EXPORTED_EVENT, date: new Date().toISOString() }])
    .catch(() => {});
}

/** @returns {{ value: Format, label: string, help: string }[]} */
function formatChoices() {
  return [
    {
      value: "protected",
      label: t("Password-protected JSON"),
      help: t("For a backup. Any fidovault or Bitwarden account can import it with the file's password."),
    },
    { value: "json", label: "JSON", help: t("Every type of item, not encrypted.") },
    { value: "csv", label: "CSV", help: t("Logins and notes with their exact values, for another password manager.") },
    {
      value: "spreadsheet",
      label: t("CSV for a spreadsheet"),
      help: t(
        "An apostrophe is put before each value that would run as a formula. Import here removes it again; other programs do not.",
      ),
    },
  ];
}

/** @param {Format} format */
function isCsv(format) {
  return format === "csv" || format === "spreadsheet";
}

function today() {
  return new Date().toISOString().slice(0, 10);
}

function passwordFields() {
  const [control, again] = [0, 1].map(() => input({ type: "password", autocomplete: "new-password", required: true }));
  const rule = t("At least {count} characters. Without it, nobody can open the file.", {
    count: MINIMUM_PASSWORD_LENGTH,
  });
  function oninput() {
    control.setCustomValidity([...control.value.trim()].length < MINIMUM_PASSWORD_LENGTH ? rule : "");
    again.setCustomValidity(again.value === control.value ? "" : t("The two passwords differ."));
  }
  const fields = [field(t("File password"), control, rule), field(t("Confirm file password"), again)];
  return { control, element: h("div", { class: "stack", oninput }, ...fields) };
}

/** @param {Collected} collected @param {boolean} asCsv */
function summary({ organizationId, items, unreadable, untrusted, restricted, attachments, managedOnly }, asCsv) {
  const count = asCsv ? items.filter(fitsCsv).length : items.length;
  const others = items.length - count;
  const leftOut = [
    organizationId
      ? t("The trash, and who has access to what.")
      : t("The trash, Sends, and the items of organizations."),
    managedOnly && t("The collections that you do not manage."),
    attachments > 0 && plural(attachments, "One attachment.", "{count} attachments."),
    others > 0 &&
      plural(
        others,
        "One item that is neither a login nor a note.",
        "{count} items that are neither logins nor notes.",
      ),
    asCsv && t("Passkeys, password history, match rules, and the types of custom fields."),
    untrusted.length > 0 && t("Websites that failed the integrity check, in: {list}.", { list: listOf(untrusted) }),
    restricted > 0 &&
      plural(
        restricted,
        "One item of a type that a policy does not allow.",
        "{count} items of types that a policy does not allow.",
      ),
  ].flatMap((text) => (text ? h("dd", { class: "muted" }, text) : []));
  return h(
    "div",
    { class: "stack" },
    h(
      "dl",
      { class: "panel tool-facts" },
      h("div", {}, h("dt", {}, t("In the file")), h("dd", {}, plural(count, "One item", "{count} items"))),
      h("div", {}, h("dt", {}, t("Left out")), ...leftOut),
    ),
    unreadable.length > 0 &&
      notice("warning", t("These items cannot be decrypted, and are left out: {list}.", { list: listOf(unreadable) })),
  );
}
