/** @import { PassphraseOptions, PasswordOptions } from "./generate.js" */

/** @typedef {PasswordOptions & PassphraseOptions & { kind: string }} Options The kind is "password" or "passphrase". */

/**
 * What policies demand: a least value of a number, `true` for a switch, or the kind.
 * @typedef {Record<string, any>} Requirements
 */

/** @type {Options} */
export const DEFAULT_OPTIONS = {
  kind: "password",
  length: 20,
  upper: true,
  lower: true,
  digits: true,
  symbols: true,
  minDigits: 1,
  minSymbols: 1,
  avoidAmbiguous: false,
  words: 6,
  separator: "-",
  capitalize: false,
  includeNumber: false,
};

/** @type {Record<string, [least: number, most: number]>} */
export const RANGES = { length: [5, 128], minDigits: [1, 9], minSymbols: [1, 9], words: [3, 20] };

/** Our options by their names in the generator policy. */
const POLICY_NAMES = {
  length: "minLength",
  upper: "useUpper",
  lower: "useLower",
  digits: "useNumbers",
  symbols: "useSpecial",
  minDigits: "minNumbers",
  minSymbols: "minSpecial",
  words: "minNumberWords",
  capitalize: "capitalize",
  includeNumber: "includeNumber",
};

/** The strictest of several organizations' policies. @param {{ data: any }[]} policies */
export function policyRequirements(policies) {
  /** @type {Requirements} */
  const requirements = {};
  for (const { data } of policies) {
    for (const [name, stated] of Object.entries(POLICY_NAMES)) {
      if (data?.[stated])
        requirements[name] = name in RANGES ? Math.max(requirements[name] ?? 0, Number(data[stated]) || 0) : true;
    }
    const kind = data?.overridePasswordType;
    if (kind === "password" || (kind === "passphrase" && !requirements.kind)) requirements.kind = kind;
  }
  if (requirements.minDigits) requirements.digits = true;
  if (requirements.minSymbols) requirements.symbols = true;
  return requirements;
}

/**
 * The nearest options that meet the demands and can be generated.
 * @param {Partial<Options>} requested
 * @param {Requirements} requirements
 */
export function resolveOptions(requested, requirements) {
  /** @type {Options & Record<string, any>} */
  const options = { ...DEFAULT_OPTIONS, ...requested };
  for (const [name, requirement] of Object.entries(requirements)) if (!(name in RANGES)) options[name] = requirement;
  for (const [name, [least, most]] of Object.entries(RANGES)) {
    options[name] = Math.min(Math.max(Math.round(options[name]) || 0, least, requirements[name] ?? 0), most);
  }
  const { upper, digits, symbols, minDigits, minSymbols } = options;
  if (!upper && !digits && !symbols) options.lower = true;
  const required = Number(upper) + Number(options.lower) + (digits ? minDigits : 0) + (symbols ? minSymbols : 0);
  options.length = Math.max(options.length, required);
  return options;
}
