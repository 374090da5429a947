import { phrase } from "../i18n/i18n.js";

/** @typedef {{ type: number, enabled: boolean, data: Record<string, any> | null }} Policy */

/**
 * One field of a policy's data: a number if it has a range, a choice if it has choices, and else a flag.
 * @typedef {object} Option
 * @property {string} name
 * @property {string} label
 * @property {[least: number, most: number]} [range]
 * @property {[value: string | number, label: string][]} [choices]
 * @property {string | number} [initial] Marks the option as one that cannot be left empty.
 */

/**
 * @typedef {object} PolicyKind
 * @property {number} type
 * @property {string} topic
 * @property {string} name As the server's event log spells it.
 * @property {string} text
 * @property {Option[]} [options]
 * @property {boolean} [needsSingleOrganization]
 * @property {boolean} [enforcedByApps] The server cannot enforce it.
 * @property {boolean} [exemptsAdmins]
 */

export const SINGLE_ORGANIZATION = 3;
const ACCOUNT_RECOVERY = 8;

const [LOGGING_IN, MEMBERSHIP, DATA, APPS] = [
  phrase("Logging in"),
  phrase("Membership"),
  phrase("Items and Send"),
  phrase("Apps"),
];
const [CAPITALS, SMALL_LETTERS] = [phrase("Must have a capital letter"), phrase("Must have a lower-case letter")];
const [DIGITS, SYMBOLS] = [phrase("Must have a digit"), phrase("Must have a symbol")];
const NO_RULE = phrase("No rule");

/** @type {PolicyKind[]} */
export const POLICY_KINDS = [
  {
    type: 1000,
    topic: LOGGING_IN,
    name: phrase("Members must use FIDO2"),
    text: phrase("Members log in with a security key or passkey. Turning this on ends their open sessions."),
    options: [{ name: "allowApiKey", label: phrase("Allow API keys, which the command line needs") }],
  },
  {
    type: 0,
    topic: LOGGING_IN,
    name: phrase("Require two-step login"),
    text: phrase("Members must have a second factor of any kind."),
    exemptsAdmins: true,
  },
  {
    type: 1,
    topic: LOGGING_IN,
    name: phrase("Master password requirements"),
    text: phrase("Sets how strong a master password must be."),
    enforcedByApps: true,
    options: [
      { name: "minLength", label: phrase("Minimum length"), range: [12, 128] },
      { name: "minComplexity", label: phrase("Minimum strength"), range: [0, 4] },
      { name: "requireUpper", label: CAPITALS },
      { name: "requireLower", label: SMALL_LETTERS },
      { name: "requireNumbers", label: DIGITS },
      { name: "requireSpecial", label: SYMBOLS },
      { name: "enforceOnLogin", label: phrase("Require a new password at the next login if it is too weak") },
    ],
  },
  {
    type: 4,
    topic: LOGGING_IN,
    name: phrase("Require single sign-on"),
    text: phrase("Members log in through the server's identity provider."),
    needsSingleOrganization: true,
    exemptsAdmins: true,
  },
  {
    type: SINGLE_ORGANIZATION,
    topic: MEMBERSHIP,
    name: phrase("Single organization"),
    text: phrase("Members can neither join nor create another organization."),
    exemptsAdmins: true,
  },
  {
    type: ACCOUNT_RECOVERY,
    topic: MEMBERSHIP,
    name: phrase("Account recovery"),
    text: phrase("Administrators can reset the master password of members who enrol."),
    needsSingleOrganization: true,
    options: [
      { name: "autoEnrollEnabled", label: phrase("Enrol new members automatically, and do not let members withdraw") },
    ],
  },
  {
    type: 5,
    topic: DATA,
    name: phrase("No personal items"),
    text: phrase("New items must belong to an organization. Existing ones stay."),
    exemptsAdmins: true,
  },
  {
    type: 10,
    topic: DATA,
    name: phrase("Remove personal export"),
    text: phrase("Members cannot export their own vault."),
    enforcedByApps: true,
    exemptsAdmins: true,
  },
  {
    type: 15,
    topic: DATA,
    name: phrase("Remove card items"),
    text: phrase("Members cannot save payment cards, and apps hide existing ones."),
  },
  {
    type: 6,
    topic: DATA,
    name: phrase("Remove Send"),
    text: phrase("Members cannot create or edit Sends."),
    exemptsAdmins: true,
  },
  {
    type: 7,
    topic: DATA,
    name: phrase("Send options"),
    text: phrase("Limits how members use Send."),
    exemptsAdmins: true,
    options: [{ name: "disableHideEmail", label: phrase("Always show the sender's address to recipients") }],
  },
  {
    type: 2,
    topic: APPS,
    name: phrase("Password generator"),
    text: phrase("Sets minimum requirements for generated passwords."),
    enforcedByApps: true,
    options: [
      {
        name: "overridePasswordType",
        label: phrase("Kind to generate"),
        choices: [
          ["", NO_RULE],
          ["password", phrase("Password")],
          ["passphrase", phrase("Passphrase")],
        ],
      },
      { name: "minLength", label: phrase("Minimum length"), range: [5, 128] },
      { name: "minNumbers", label: phrase("Minimum digits"), range: [0, 9] },
      { name: "minSpecial", label: phrase("Minimum symbols"), range: [0, 9] },
      { name: "minNumberWords", label: phrase("Minimum words"), range: [3, 20] },
      { name: "useUpper", label: CAPITALS },
      { name: "useLower", label: SMALL_LETTERS },
      { name: "useNumbers", label: DIGITS },
      { name: "useSpecial", label: SYMBOLS },
      { name: "capitalize", label: phrase("Passphrases have capitals") },
      { name: "includeNumber", label: phrase("Passphrases have a digit") },
    ],
  },
  {
    type: 9,
    topic: APPS,
    name: phrase("Vault timeout"),
    text: phrase("Limits how long an idle vault stays unlocked. Owners are exempt."),
    enforcedByApps: true,
    needsSingleOrganization: true,
    options: [
      {
        name: "type",
        label: phrase("Maximum timeout"),
        initial: "custom",
        choices: [
          ["custom", phrase("After a number of minutes")],
          ["immediately", phrase("At once")],
          ["onSystemLock", phrase("When the system locks")],
          ["onAppRestart", phrase("When the app restarts")],
          ["never", phrase("No limit")],
        ],
      },
      { name: "minutes", label: phrase("Minutes"), range: [1, 525_600], initial: 480 },
      {
        name: "action",
        label: phrase("Action on timeout"),
        choices: [
          ["", NO_RULE],
          ["lock", phrase("Lock")],
          ["logOut", phrase("Log out")],
        ],
      },
    ],
  },
  {
    type: 14,
    topic: APPS,
    name: phrase("Remove unlock with PIN"),
    text: phrase("Members cannot unlock their apps with a PIN."),
    enforcedByApps: true,
  },
  {
    type: 11,
    topic: APPS,
    name: phrase("Activate autofill"),
    text: phrase("The browser extension fills in logins as a page loads."),
    enforcedByApps: true,
  },
  {
    type: 16,
    topic: APPS,
    name: phrase("Default URI match detection"),
    text: phrase("Sets how apps match a login to a website."),
    enforcedByApps: true,
    needsSingleOrganization: true,
    options: [
      {
        name: "uriMatchDetection",
        label: phrase("When to autofill"),
        initial: 0,
        choices: [
          [0, phrase("Same domain")],
          [1, phrase("Same host")],
          [2, phrase("Starts with")],
          [3, phrase("Exact")],
          [4, phrase("Regular expression")],
          [5, phrase("Never")],
        ],
      },
    ],
  },
];

/** @param {Policy[]} policies Of one organization. */
export function recoveryPolicy(policies) {
  const policy = policies.find(({ type, enabled }) => enabled && type === ACCOUNT_RECOVERY);
  return { enabled: Boolean(policy), automatic: Boolean(policy?.data?.autoEnrollEnabled) };
}
