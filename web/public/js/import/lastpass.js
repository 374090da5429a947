/** @import { RowContents } from "./csv-formats.js" */
/** @import { CsvRecord } from "./csv-record.js" */
/** @import { PlainItem } from "./model.js" */
import { readLogin } from "./csv-login.js";
import { customField, Type } from "./model.js";

const MONTHS = "January February March April May June July August September October November December".split(" ");

/** LastPass keeps these as notes of "label:value" lines. Other kinds stay notes, word for word. */
const FORMS = [
  {
    start: "NoteType:Credit Card\n",
    type: Type.card,
    section: "card",
    members: new Map([
      ["Name on Card", "cardholderName"],
      ["Type", "brand"],
      ["Number", "number"],
      ["Security Code", "code"],
    ]),
  },
  {
    start: "NoteType:Address\n",
    type: Type.identity,
    section: "identity",
    members: new Map([
      ["Title", "title"],
      ["First Name", "firstName"],
      ["Middle Name", "middleName"],
      ["Last Name", "lastName"],
      ["Username", "username"],
      ["Company", "company"],
      ["Address 1", "address1"],
      ["Address 2", "address2"],
      ["Address 3", "address3"],
      ["City / Town", "city"],
      ["State", "state"],
      ["Zip / Postal Code", "postalCode"],
      ["Country", "country"],
      ["Email Address", "email"],
    ]),
  },
];

/** @param {CsvRecord} record @returns {RowContents} */
export function readLastPassRow(record) {
  record.edit("grouping", (path) => (path === "(none)" ? "" : path.replaceAll("\\", "/")));
  // These stand for a note, a folder, and no address.
  const marker = record.takeAs(["url"], (url) => /^http:\/\/(sn|group|)$/.exec(url.trim())?.[1]);
  const { item, groups } = readLogin(record);
  if (item.type !== Type.note) return { item, groups };
  return marker === "group" && !item.notes ? { groups } : { item: fromForm(item), groups };
}

/** @param {PlainItem} note @returns {PlainItem} */
function fromForm(note) {
  const form = FORMS.find(({ start }) => note.notes.startsWith(start));
  if (!form) return note;
  const [, lines, notes = ""] = /^(.*?)(?:\nNotes:(.*))?$/s.exec(note.notes) ?? [];
  /** @type {Record<string, string>} */
  const section = {};
  const fields = [];
  for (const line of lines.split("\n").slice(1)) {
    const [, label = "", value = line] = /^([^:]*):(.*)$/s.exec(line) ?? [];
    if (/^,*$/.test(value)) continue; // an empty date is its commas
    const member = form.members.get(label);
    const expiry = label === "Expiration Date" && form.type === Type.card && readExpiry(value);
    if (expiry) Object.assign(section, expiry);
    else if (member && !section[member]) section[member] = value;
    else fields.push(customField(label, value));
  }
  return { type: form.type, name: note.name, favorite: note.favorite, notes, fields, [form.section]: section };
}

/** @param {string} value Such as "June,2030". */
function readExpiry(value) {
  const [, month, expYear] = /^(\w+),(\d{4})$/.exec(value) ?? [];
  return MONTHS.includes(month) && { expMonth: String(MONTHS.indexOf(month) + 1), expYear };
}
