// Estimates how hard a password is to guess, from the patterns that people use. It errs towards calling one strong.

/** Below this many bits a password is weak: eight random letters and digits fall just short. */
export const WEAK_BITS = 50;

const COMMON = `password passwort passwd senha contrasena motdepasse secret letmein welcome admin administrator login
  master qwerty azerty iloveyou teamo trustno monkey dragon shadow sunshine princess football futebol baseball soccer
  superman batman starwars pokemon whatever freedom changeme mudar default guest hello test root user computer internet
  spring summer autumn winter january february march april june july august september october november december
  correcthorsebatterystaple`.split(/\s+/);

const RUNS = ["abcdefghijklmnopqrstuvwxyz", "01234567890", "qwertyuiopasdfghjklzxcvbnm", "1qaz2wsx3edc4rfv5tgb"]
  .concat("1q2w3e4r5t6y7u8i9o0p", "qazwsxedcrfvtgb", "azertyuiopqsdfghjklm", "qwertzuiop", "!@#$%^&*()")
  .flatMap((run) => [run, [...run].reverse().join("")])
  .join("\n");

/** @type {Record<string, string>} */
const LOOKALIKES = { 0: "o", 1: "i", 3: "e", 4: "a", 5: "s", 7: "t", "@": "a", $: "s", "!": "i" };

/** @type {[RegExp, number][]} */
const ALPHABETS = [
  [/[a-z]/, 26],
  [/[A-Z]/, 26],
  [/\d/, 10],
  [/[^a-zA-Z\d]/, 33],
];

const MAX_EXAMINED = 64;
const KNOWN_WORD_BITS = 8;
const LETTER_IN_WORD_BITS = 2.7;
const DIGIT_BITS = Math.log2(10);

/**
 * @param {string} password
 * @param {string[]} [context] What a guesser knows, such as the username and the site's name.
 */
export function strengthBits(password, context = []) {
  const text = password.slice(0, MAX_EXAMINED);
  const lower = text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  const spelled = lower.replace(/[013457@$!]/g, (sign) => LOOKALIKES[sign]);
  const known = [...COMMON, ...context.flatMap((part) => part.toLowerCase().match(/[\p{L}\d]{4,}/gu) ?? [])].filter(
    (word) => spelled.includes(word) || lower.includes(word),
  );
  const randomBits = Math.log2(ALPHABETS.reduce((size, [signs, count]) => size + (signs.test(text) ? count : 0), 0));

  // cheapest[n] is the fewest bits that describe the first n characters.
  const cheapest = [0, ...Array(text.length).fill(Number.POSITIVE_INFINITY)];
  for (let at = 0; at < text.length; at++) {
    /** @param {number} length @param {number} bits */
    const offer = (length, bits) => {
      if (length > 0) cheapest[at + length] = Math.min(cheapest[at + length], cheapest[at] + bits);
    };
    offer(1, randomBits);
    for (const word of known) {
      if (spelled.startsWith(word, at) || lower.startsWith(word, at)) offer(word.length, KNOWN_WORD_BITS);
    }
    offer(
      longest(lower, at, 4, (part) => RUNS.includes(part)),
      7,
    );
    offer(
      longest(text, at, 3, (part) => text.indexOf(part) < at),
      4,
    );
    const rest = text.slice(at);
    offer(/^(19|20)\d\d/.test(rest) ? 4 : 0, 7);
    const digits = /^\d{2,}/.exec(rest)?.[0].length ?? 0;
    offer(digits, digits * DIGIT_BITS + 1);
    const word = /^\p{L}\p{Ll}{3,}/u.exec(rest)?.[0] ?? "";
    if (word && isPronounceable(word)) offer(word.length, word.length * LETTER_IN_WORD_BITS + 2);
  }
  return cheapest[text.length];
}

/**
 * The length of the longest part from `at` that fits, or 0 if it is shorter than `least`.
 * @param {string} text
 * @param {number} at
 * @param {number} least
 * @param {(part: string) => boolean} fits
 */
function longest(text, at, least, fits) {
  let length = least;
  while (at + length <= text.length && fits(text.slice(at, at + length))) length++;
  return length > least ? length - 1 : 0;
}

/** Stands in for a dictionary, in any language. @param {string} word */
function isPronounceable(word) {
  const consonants = word.match(/[b-df-hj-np-tv-xz]+/gi) ?? [];
  const count = consonants.join("").length;
  return consonants.every((run) => run.length < 4) && count <= 2 * consonants.length && count <= word.length * 0.75;
}
