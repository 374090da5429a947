// The members of an item in Bitwarden's JSON export, and what each must hold.

/** @typedef {"text" | "digits" | "number" | "flag" | "date"} Kind `digits` is text that may come as a number. */
/** @typedef {{ [member: string]: Kind | Shape | [Shape] }} Shape */

/** @param {string} names @returns {Shape} */
const texts = (names) => Object.fromEntries(names.split(/\s+/).map((name) => [name, "text"]));

/** The member that holds the fields of each type of item, from type 1 on. */
export const SECTIONS = [
  "login",
  "secureNote",
  "card",
  "identity",
  "sshKey",
  "bankAccount",
  "driversLicense",
  "passport",
];

/** @type {Shape} */
export const ITEM_SHAPE = {
  type: "number",
  ...texts("name notes"),
  favorite: "flag",
  reprompt: "number",
  archivedDate: "date",
  fields: [{ type: "number", ...texts("name value"), linkedId: "number" }],
  passwordHistory: [{ password: "text", lastUsedDate: "date" }],
  login: {
    ...texts("username password totp"),
    passwordRevisionDate: "date",
    autofillOnPageLoad: "flag",
    uris: [{ uri: "text", match: "number" }],
    fido2Credentials: [
      {
        ...texts(`credentialId keyType keyAlgorithm keyCurve keyValue rpId rpName userHandle userName
          userDisplayName`),
        counter: "digits",
        discoverable: "digits",
        creationDate: "date",
      },
    ],
  },
  secureNote: { type: "number" },
  card: { ...texts("cardholderName brand number code"), expMonth: "digits", expYear: "digits" },
  identity: texts(`title firstName middleName lastName address1 address2 address3 city state postalCode country
    company email phone ssn username passportNumber licenseNumber`),
  sshKey: texts("privateKey publicKey keyFingerprint"),
  bankAccount: texts(`bankName nameOnAccount accountType accountNumber routingNumber branchNumber pin swiftCode iban
    bankContactPhone`),
  driversLicense: texts(`firstName middleName lastName dateOfBirth licenseNumber issuingCountry issuingState
    issueDate issuingAuthority expirationDate licenseClass`),
  passport: texts(`surname givenName dateOfBirth sex birthPlace nationality passportNumber passportType
    issuingCountry issuingAuthority issueDate expirationDate nationalIdentificationNumber`),
};

/** Reads ISO 8601 only, since 01/02/2026 is two different days. @param {string} text */
export function isoDate(text) {
  const time = /^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text) : Number.NaN;
  return Number.isNaN(time) ? undefined : new Date(time).toISOString();
}
