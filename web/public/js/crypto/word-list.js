import { fetchText } from "../api/http.js";

export const LIST_LENGTH = 7776;

export async function fetchWords() {
  return readWordList(await fetchText("wordlist.txt"));
}

/** The words of recovery phrases and fingerprints, in order. @param {string} text One word a line. */
export function readWordList(text) {
  const words = [...new Set(text.match(/^[a-z-]+$/gm))];
  if (words.length !== LIST_LENGTH) {
    throw new Error(
      `The server's word list has ${words.length} words in place of ${LIST_LENGTH}. Reload and try again.`,
    );
  }
  return words;
}
