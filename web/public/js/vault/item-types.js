/** @import { IconName } from "../ui/icons.js" */
import { phrase } from "../i18n/i18n.js";

/**
 * @typedef {object} FieldSpec
 * @property {string} name In the item's section.
 * @property {string} label In English.
 * @property {number} [linkedId] By which a linked custom field points at it.
 * @property {{ shown?: number, copied?: number }} [secret] It is masked. The numbers are the events to report.
 * @property {boolean} [wide] It takes a whole row of the editor.
 * @property {boolean} [date]
 * @property {string[]} [choices]
 */

/** @typedef {{ label: string, icon: IconName, section: string, fields: FieldSpec[] }} ItemType */

export const LOGIN = 1;
export const NOTE = 2;
export const CARD = 3;
export const IDENTITY = 4;
export const SSH_KEY = 5;

export const FieldKind = /** @type {const} */ ({ text: 0, hidden: 1, checkbox: 2, linked: 3 });
export const PASSWORD_EVENTS = { shown: 1108, copied: 1111 };
export const HIDDEN_FIELD_EVENTS = { shown: 1109, copied: 1112 };

const BRANDS = "Visa,Mastercard,Amex,Discover,Diners Club,JCB,Maestro,UnionPay,RuPay,Other".split(",");
const MONTHS = Array.from({ length: 12 }, (_, index) => String(index + 1));

/** @type {Record<number, ItemType>} */
const TYPES = {
  [LOGIN]: {
    label: phrase("Login"),
    icon: "key",
    section: "login",
    fields: [
      { name: "username", label: phrase("Username"), linkedId: 100 },
      { name: "password", label: phrase("Password"), linkedId: 101, secret: PASSWORD_EVENTS },
      { name: "totp", label: phrase("Authenticator key"), secret: { shown: 1118 }, wide: true },
    ],
  },
  [NOTE]: { label: phrase("Secure note"), icon: "note", section: "secureNote", fields: [] },
  [CARD]: {
    label: phrase("Card"),
    icon: "card",
    section: "card",
    fields: [
      { name: "cardholderName", label: phrase("Cardholder"), linkedId: 300 },
      { name: "brand", label: phrase("Brand"), linkedId: 304, choices: BRANDS },
      { name: "number", label: phrase("Card number"), linkedId: 305, secret: { shown: 1117 } },
      { name: "code", label: phrase("Security code"), linkedId: 303, secret: { shown: 1110, copied: 1113 } },
      { name: "expMonth", label: phrase("Expiry month"), linkedId: 301, choices: MONTHS },
      { name: "expYear", label: phrase("Expiry year"), linkedId: 302 },
    ],
  },
  [IDENTITY]: {
    label: phrase("Identity"),
    icon: "identity",
    section: "identity",
    fields: [
      { name: "title", label: phrase("Form of address"), linkedId: 400 },
      { name: "firstName", label: phrase("First name"), linkedId: 416 },
      { name: "middleName", label: phrase("Middle name"), linkedId: 401 },
      { name: "lastName", label: phrase("Last name"), linkedId: 417 },
      { name: "username", label: phrase("Username"), linkedId: 413 },
      { name: "company", label: phrase("Company"), linkedId: 409 },
      { name: "email", label: phrase("Email"), linkedId: 410 },
      { name: "phone", label: phrase("Phone"), linkedId: 411 },
      { name: "address1", label: phrase("Address line 1"), linkedId: 402, wide: true },
      { name: "address2", label: phrase("Address line 2"), linkedId: 403 },
      { name: "address3", label: phrase("Address line 3"), linkedId: 404 },
      { name: "city", label: phrase("City"), linkedId: 405 },
      { name: "state", label: phrase("State or province"), linkedId: 406 },
      { name: "postalCode", label: phrase("Postal code"), linkedId: 407 },
      { name: "country", label: phrase("Country"), linkedId: 408 },
      { name: "ssn", label: phrase("National ID number"), linkedId: 412, secret: {} },
      { name: "passportNumber", label: phrase("Passport number"), linkedId: 414, secret: {} },
      { name: "licenseNumber", label: phrase("Licence number"), linkedId: 415 },
    ],
  },
  [SSH_KEY]: {
    label: phrase("SSH key"),
    icon: "terminal",
    section: "sshKey",
    fields: [
      { name: "privateKey", label: phrase("Private key"), secret: {}, wide: true },
      { name: "publicKey", label: phrase("Public key"), wide: true },
      { name: "keyFingerprint", label: phrase("Key fingerprint"), wide: true },
    ],
  },
  6: {
    label: phrase("Bank account"),
    icon: "building",
    section: "bankAccount",
    fields: [
      { name: "bankName", label: phrase("Bank") },
      { name: "nameOnAccount", label: phrase("Account holder") },
      { name: "accountType", label: phrase("Account type") },
      { name: "accountNumber", label: phrase("Account number"), secret: { shown: 1121, copied: 1119 } },
      { name: "routingNumber", label: phrase("Routing number") },
      { name: "branchNumber", label: phrase("Branch number") },
      { name: "pin", label: phrase("PIN"), secret: { shown: 1122, copied: 1120 } },
      { name: "swiftCode", label: phrase("SWIFT code"), secret: { shown: 1128, copied: 1127 } },
      { name: "iban", label: phrase("IBAN"), secret: { shown: 1130, copied: 1129 } },
      { name: "bankContactPhone", label: phrase("Phone") },
    ],
  },
  7: {
    label: phrase("Driver's licence"),
    icon: "identity",
    section: "driversLicense",
    fields: [
      { name: "firstName", label: phrase("First name") },
      { name: "middleName", label: phrase("Middle name") },
      { name: "lastName", label: phrase("Last name") },
      { name: "dateOfBirth", label: phrase("Date of birth"), date: true },
      { name: "licenseNumber", label: phrase("Licence number"), secret: { shown: 1124, copied: 1123 } },
      { name: "licenseClass", label: phrase("Licence class") },
      { name: "issuingCountry", label: phrase("Country") },
      { name: "issuingState", label: phrase("State or province") },
      { name: "issuingAuthority", label: phrase("Issuing authority") },
      { name: "issueDate", label: phrase("Date of issue"), date: true },
      { name: "expirationDate", label: phrase("Date of expiry"), date: true },
    ],
  },
  8: {
    label: phrase("Passport"),
    icon: "globe",
    section: "passport",
    fields: [
      { name: "givenName", label: phrase("First name") },
      { name: "surname", label: phrase("Last name") },
      { name: "dateOfBirth", label: phrase("Date of birth"), date: true },
      { name: "birthPlace", label: phrase("Place of birth") },
      { name: "sex", label: phrase("Sex") },
      { name: "nationality", label: phrase("Nationality") },
      { name: "passportNumber", label: phrase("Passport number"), secret: { shown: 1126, copied: 1125 } },
      { name: "passportType", label: phrase("Passport type") },
      { name: "issuingCountry", label: phrase("Country") },
      { name: "issuingAuthority", label: phrase("Issuing authority") },
      { name: "issueDate", label: phrase("Date of issue"), date: true },
      { name: "expirationDate", label: phrase("Date of expiry"), date: true },
      {
        name: "nationalIdentificationNumber",
        label: phrase("National ID number"),
        secret: { shown: 1132, copied: 1131 },
      },
    ],
  },
};

/** @type {ItemType} */
const UNKNOWN = { label: phrase("Unknown type"), icon: "info", section: "", fields: [] };

/** The types that every Bitwarden app shows, and so the ones that are made here. */
export const COMMON_TYPES = [
  { type: LOGIN, plural: phrase("Logins"), create: phrase("New login") },
  { type: NOTE, plural: phrase("Secure notes"), create: phrase("New secure note") },
  { type: CARD, plural: phrase("Cards"), create: phrase("New card") },
  { type: IDENTITY, plural: phrase("Identities"), create: phrase("New identity") },
  { type: SSH_KEY, plural: phrase("SSH keys"), create: phrase("New SSH key") },
];

/** @param {{ type: number }} content */
export const typeOf = ({ type }) => TYPES[type] ?? UNKNOWN;

/** @param {{ type: number }} content */
export const isKnownType = (content) => typeOf(content) !== UNKNOWN;

/**
 * What a linked custom field can point at.
 * @param {{ type: number }} content
 * @returns {[id: number, label: string][]}
 */
export function linkTargets(content) {
  const fullName = content.type === IDENTITY ? [{ linkedId: 418, label: phrase("Full name") }] : [];
  return [...typeOf(content).fields, ...fullName].flatMap(({ linkedId, label }) =>
    linkedId ? [/** @type {[number, string]} */ ([linkedId, label])] : [],
  );
}
