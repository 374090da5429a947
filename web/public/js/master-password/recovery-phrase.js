import { fetchText } from "../api/http.js";
import { LIST_LENGTH, readWordList } from "../crypto/word-list.js";

/** 103 bits. */
const PHRASE_LENGTH = 8;

/** A master password for people who would rather not invent one. */
export async function newRecoveryPhrase() {
  return generatePhrase(await fetchText("wordlist.txt"));
}

/** @param {string} wordList One word a line. */
export function generatePhrase(wordList) {
  const words = readWordList(wordList);
  return Array.from({ length: PHRASE_LENGTH }, () => words[randomBelow(LIST_LENGTH)]).join(" ");
}

/**
 * Tries a password as typed. If that fails and it may be a phrase copied from paper, tries it without stray
 * capitals and spaces.
 * @template T
 * @param {string} typed
 * @param {(password: string) => Promise<T>} attempt
 * @param {(error: unknown) => boolean} isWrongPassword
 */
export async function retryWithNormalizedPhrase(typed, attempt, isWrongPassword) {
  try {
    return await attempt(typed);
  } catch (error) {
    const words = typed.trim().toLowerCase().split(/\s+/);
    const tidy = words.join(" ");
    if (words.length !== PHRASE_LENGTH || tidy === typed || !isWrongPassword(error)) throw error;
    return attempt(tidy);
  }
}

/** Draws again where a remainder would favour the low numbers. @param {number} limit @returns {number} */
function randomBelow(limit) {
  const [drawn] = crypto.getRandomValues(new Uint16Array(1));
  return drawn < 2 ** 16 - (2 ** 16 % limit) ? drawn % limit : randomBelow(limit);
}
