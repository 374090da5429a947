import { t } from "../i18n/i18n.js";
import { strengthBits } from "./strength.js";

/**
 * What organizations ask of a master password. The server never sees one, so only a client can apply this.
 * @typedef {object} PasswordRules
 * @property {number} [minLength]
 * @property {number} [minComplexity] From 0 to 4.
 * @property {boolean} [requireLower]
 * @property {boolean} [requireUpper]
 * @property {boolean} [requireNumbers]
 * @property {boolean} [requireSpecial]
 * @property {boolean} [enforceOnLogin]
 */

const MINIMUM_LENGTH = 12;
/** Bitwarden's apps score a password by its guesses: from 10^3, 10^6, 10^8 and 10^10 on. */
const BITS_OF_SCORE = [0, 10, 20, 27, 34];

/**
 * The strictest of each rule. The token route spells their names with a capital, and other routes without.
 * @param {(object | null | undefined)[]} policies
 * @returns {PasswordRules}
 */
export function strictestRules(...policies) {
  /** @type {Record<string, number | boolean>} */
  const rules = {};
  for (const [spelled, value] of policies.flatMap((policy) => Object.entries(policy ?? {}))) {
    const name = spelled[0].toLowerCase() + spelled.slice(1);
    if (typeof value !== "string" && value > Number(rules[name] ?? 0)) rules[name] = value;
  }
  return rules;
}

/** @param {PasswordRules} rules */
export const shortestAllowed = (rules) => Math.max(MINIMUM_LENGTH, rules.minLength ?? 0);

/**
 * The rules besides length. The kinds of character are those that Bitwarden's apps accept.
 * @param {PasswordRules} rules
 * @returns {{ text: string, isMet: (password: string) => boolean }[]}
 */
export function requirements({ requireLower, requireUpper, requireNumbers, requireSpecial, minComplexity }) {
  /** @type {[unknown, string, (password: string) => boolean][]} */
  const all = [
    [requireLower, t("Include a lower-case letter."), (password) => password !== password.toUpperCase()],
    [requireUpper, t("Include a capital letter."), (password) => password !== password.toLowerCase()],
    [requireNumbers, t("Include a digit."), (password) => /\d/.test(password)],
    [requireSpecial, t("Include one of ! @ # $ % ^ & *."), (password) => /[!@#$%^&*]/.test(password)],
    [
      minComplexity,
      t("Make it hard to guess: avoid common words, repeats and sequences."),
      (password) => strengthBits(password) >= BITS_OF_SCORE[Math.min(minComplexity ?? 0, 4)],
    ],
  ];
  return all.filter(([applies]) => applies).map(([, text, isMet]) => ({ text, isMet }));
}

/** @param {string} password @param {PasswordRules} rules @returns {string} What to change first, or "". */
export function firstUnmetRule(password, rules) {
  const count = shortestAllowed(rules);
  if ([...password].length < count) return t("Use at least {count} characters.", { count });
  return requirements(rules).find(({ isMet }) => !isMet(password))?.text ?? "";
}
