/** @typedef {"en" | "pt"} Language */
/** @typedef {Record<string, string | number>} Values */

/** @type {Language} */
let language = "en";
/** English text is the key. @type {Record<string, string>} */
let catalog = {};

/** The language in use, for `Intl`. */
export function currentLanguage() {
  return language;
}

/** Text that is built from now on is in that language. @param {Language} chosen */
export async function useLanguage(chosen) {
  catalog = chosen === "pt" ? (await import("./pt.js")).default : {};
  language = chosen;
}

/**
 * Translates text and fills in its `{placeholders}`. Call it when a screen is built, never when a module loads.
 * @param {string} english
 * @param {Values} [values]
 */
export function t(english, values = {}) {
  const text = Object.hasOwn(catalog, english) ? catalog[english] : english;
  return text.replace(/\{(\w+)\}/g, (whole, name) => {
    if (!Object.hasOwn(values, name)) return whole;
    const value = values[name];
    return typeof value === "number" ? value.toLocaleString(language) : value;
  });
}

/**
 * Translates text that depends on a number, which it may hold as `{count}`.
 * @param {number} count
 * @param {string} one
 * @param {string} many
 * @param {Values} [values]
 */
export function plural(count, one, many, values) {
  return t(count === 1 ? one : many, { count, ...values });
}

/** Marks text in a table that is passed to `t` later. @param {string} english */
export function phrase(english) {
  return english;
}
