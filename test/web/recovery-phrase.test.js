import assert from "node:assert/strict";
import { test } from "node:test";
import { generatePhrase, retryWithNormalizedPhrase } from "../../web/public/js/master-password/recovery-phrase.js";

const word = (number) => [...number.toString(6).padStart(5, "0")].map((digit) => "abcdef"[digit]).join("");
const words = Array.from({ length: 7776 }, (_, number) => word(number));

test("each word is an unbiased draw from the whole list", (t) => {
  const draws = [0, 7775, 62_208, 65_535, 7776, 62_207, 1, 2, 3, 4];
  t.mock.method(crypto, "getRandomValues", (array) => array.fill(draws.shift()));
  assert.equal(generatePhrase(`${words.join("\r\n")}\r\n`), [0, 7775, 0, 7775, 1, 2, 3, 4].map(word).join(" "));
});

test("a short or repetitive list is refused", () => {
  assert.throws(() => generatePhrase(words.slice(1).join("\n")), /7,775 words/);
  assert.throws(() => generatePhrase("same\n".repeat(7776)), /1 words/);
});

test("only what looks like a phrase gets a second, tidied try", async () => {
  async function tries(typed, isWrongPassword = true) {
    const tried = [];
    const refuse = async (password) => Promise.reject(new Error(String(tried.push(password))));
    await assert.rejects(retryWithNormalizedPhrase(typed, refuse, () => isWrongPassword));
    return tried;
  }
  assert.deepEqual(await tries(" A b  c d e f g h\n"), [" A b  c d e f g h\n", "a b c d e f g h"]);
  assert.equal((await tries("a b c d e f g h")).length, 1);
  assert.equal((await tries("My own Password ")).length, 1);
  assert.equal((await tries("A b c d e f g h", false)).length, 1);
});
