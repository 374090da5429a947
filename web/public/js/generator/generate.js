import { randomBytes } from "../crypto/encoding.js";

/**
 * @typedef {object} PasswordOptions
 * @property {number} length
 * @property {boolean} upper
 * @property {boolean} lower
 * @property {boolean} digits
 * @property {boolean} symbols
 * @property {number} minDigits
 * @property {number} minSymbols
 * @property {boolean} avoidAmbiguous
 */

/** @typedef {{ words: number, separator: string, capitalize: boolean, includeNumber: boolean }} PassphraseOptions */

/** `bits` measures how many results were equally likely. @typedef {{ text: string, bits: number }} Generated */

/** @typedef {{ alphabet: string, least: number }} CharacterClass */

/** @param {PasswordOptions} options @returns {Generated} */
export function generatePassword({ length, upper, lower, digits, symbols, minDigits, minSymbols, avoidAmbiguous }) {
  /** @param {boolean} wanted @param {string} all */
  const include = (wanted, all, least = 1) =>
    wanted ? [{ alphabet: avoidAmbiguous ? all.replace(/[IOl01]/g, "") : all, least: Math.max(least, 1) }] : [];
  return drawFrom(length, [
    ...include(upper, "ABCDEFGHIJKLMNOPQRSTUVWXYZ"),
    ...include(lower, "abcdefghijklmnopqrstuvwxyz"),
    ...include(digits, "0123456789", minDigits),
    ...include(symbols, "!@#$%^&*", minSymbols),
  ]);
}

/**
 * Every text that has enough of each class is equally likely. Placing the required characters first and filling up
 * would favour the small classes, so the number from each class is drawn by how many texts have that number.
 * @param {number} length
 * @param {CharacterClass[]} classes
 * @returns {Generated}
 */
export function drawFrom(length, classes) {
  /**
   * For each number taken from a class, the ways to fill `places` from it and those after it.
   * @param {number} at
   * @param {number} places
   */
  function waysByCount(at, places) {
    const ways = [];
    for (let count = 0, arrangements = 1n; count <= places; count++) {
      ways.push(count < classes[at].least ? 0n : arrangements * waysFrom(at + 1, places - count));
      arrangements = (arrangements * BigInt((places - count) * classes[at].alphabet.length)) / BigInt(count + 1);
    }
    return ways;
  }
  /** @type {bigint[][]} */
  const totals = classes.map(() => []);
  /** @param {number} at @param {number} places @returns {bigint} */
  function waysFrom(at, places) {
    if (at === classes.length) return places === 0 ? 1n : 0n;
    totals[at][places] ??= waysByCount(at, places).reduce((sum, ways) => sum + ways);
    return totals[at][places];
  }

  const total = waysFrom(0, length);
  if (total === 0n) throw new RangeError("No password of this length has all that is required.");
  /** @type {string[]} */
  const characters = [];
  for (const [at, { alphabet }] of classes.entries()) {
    const places = length - characters.length;
    const ways = waysByCount(at, places);
    let count = 0;
    for (let drawn = randomBelow(waysFrom(at, places)); drawn >= ways[count]; count++) drawn -= ways[count];
    while (count-- > 0)
      characters.splice(randomIndex(characters.length + 1), 0, alphabet[randomIndex(alphabet.length)]);
  }
  return { text: characters.join(""), bits: total.toString(2).length - 1 };
}

/** @param {PassphraseOptions} options @param {string[]} list @returns {Generated} */
export function generatePassphrase({ words, separator, capitalize, includeNumber }, list) {
  const drawn = Array.from({ length: words }, () => list[randomIndex(list.length)]);
  const parts = capitalize ? drawn.map((word) => word[0].toUpperCase() + word.slice(1)) : drawn;
  if (includeNumber) parts[randomIndex(words)] += randomIndex(10);
  const bits = words * Math.log2(list.length) + (includeNumber ? Math.log2(10 * words) : 0);
  return { text: parts.join(separator), bits: Math.floor(bits) };
}

/** @param {number} limit */
export const randomIndex = (limit) => Number(randomBelow(BigInt(limit)));

/** Draws again where a remainder would favour the low numbers. @param {bigint} limit @returns {bigint} */
function randomBelow(limit) {
  const bits = limit.toString(2).length;
  const wide = randomBytes(Math.ceil(bits / 8)).reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  const drawn = BigInt.asUintN(bits, wide);
  return drawn < limit ? drawn : randomBelow(limit);
}
