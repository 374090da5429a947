/**
 * The addresses in a list as people paste it, such as `"Doe, J" <j@example.com>; k@example.com`.
 * @param {string} text
 */
export function addressesIn(text) {
  const words = text
    .replace(/"[^"\n]*"\s*(?=<)/g, "")
    // The words before an address in brackets are a name, unless they are addresses too.
    .replace(/(?<=^|[\s,;>])[^@,;<>\r\n]*</g, " ")
    .split(/[\s,;<>"]+/);
  return [...new Set(words.filter(Boolean).map((word) => word.replace(/^mailto:/i, "").toLowerCase()))];
}
