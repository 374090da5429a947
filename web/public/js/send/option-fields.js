/** @import { Stored } from "./sends.js" */
import { plural, t } from "../i18n/i18n.js";
import { h } from "../ui/dom.js";
import { field, input, select } from "../ui/form.js";
import { formatDateTime } from "../ui/format.js";
import { Protection } from "./sends.js";

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;
const DAYS = [1, 2, 3, 7, 14, 30];
const DEFAULT_DAYS = 7;

/**
 * A field that is there only for one choice of a list. Disabled, it is left out of the form's validation.
 * @param {HTMLSelectElement} list
 * @param {string | number} choice
 * @param {Parameters<typeof field>} parts
 */
function fieldFor(list, choice, ...parts) {
  const element = field(...parts);
  function update() {
    const unwanted = list.value !== String(choice);
    element.hidden = unwanted;
    parts[1].disabled = unwanted;
  }
  list.addEventListener("change", update);
  update();
  return element;
}

/**
 * A moment, chosen as a time from now or from the calendar.
 * @param {{ label: string, exactLabel: string, help: string, optional?: boolean }} look
 * @param {string | null} [current]
 */
export function momentField({ label, exactLabel, help, optional }, current) {
  const choices = [
    ...(current ? [["current", formatDateTime(current)]] : []),
    ...(optional ? [["never", t("Never")]] : []),
    [HOUR_MS, t("In 1 hour")],
    ...DAYS.map((days) => [days * DAY_MS, plural(days, "In {count} day", "In {count} days")]),
    ["exact", t("At a date and time…")],
  ];
  const list = select(choices, current || optional ? choices[0][0] : DEFAULT_DAYS * DAY_MS);
  const exact = input({ type: "datetime-local", required: true });
  return {
    element: h("div", { class: "stack" }, field(label, list, help), fieldFor(list, "exact", exactLabel, exact)),
    /** Empty for never. */
    get value() {
      if (list.value === "never") return "";
      if (list.value === "current") return current ?? "";
      return new Date(list.value === "exact" ? exact.value : Date.now() + Number(list.value)).toISOString();
    },
  };
}

/** @param {boolean} mail Whether the server can mail codes. @param {Stored} [stored] */
export function protectionFields(mail, stored) {
  const current = stored?.authType ?? Protection.none;
  const choices = [
    [Protection.none, t("Anyone with the link")],
    [Protection.password, t("Anyone with the link and a password")],
    ...(mail || current === Protection.email ? [[Protection.email, t("Only certain people, by email")]] : []),
  ];
  const list = select(choices, current);
  const hasPassword = current === Protection.password;
  const password = input({ type: "password", required: !hasPassword });
  const passwordHelp = hasPassword
    ? t("Leave it empty to keep the password.")
    : t("Give the password to the recipient separately from the link.");
  const emails = input({ inputmode: "email", required: true, value: stored?.emails?.replaceAll(",", ", ") });
  const emailsHelp = t("Separate the addresses with commas. Each person gets a code by mail when they open the link.");
  return {
    fields: [
      field(t("Who can open it"), list),
      fieldFor(list, Protection.password, t("Password"), password, passwordHelp),
      fieldFor(list, Protection.email, t("Recipients"), emails, emailsHelp),
    ],
    get value() {
      return {
        authType: Number(list.value),
        password: password.disabled ? "" : password.value,
        emails: emails.disabled ? null : emails.value,
      };
    },
  };
}
