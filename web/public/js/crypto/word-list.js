import { fetchText } from "../api/http.js";
import { t } from "../i18n/i18n.js";

export const LIST_LENGTH = 7776;

export async function fetchWords() {
  return readWordList(await fetchText("wordlist.txt"));
}

/** The words of recovery phrases and fingerprints, in order. @param {string} text One word a line. */
export function readWordList(text) {
  const words = [...new Set(text.match(/^[a-z-]+$/gm))];
  if (words.length !== LIST_LENGTH) {
    throw new Error(
      t("The server's word list has {count} words instead of {expected}. Reload and try again.", {
        count: words.length,
        expected: LIST_LENGTH,
      }),
    );
  }
  return words;
}
