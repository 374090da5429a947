import assert from "node:assert/strict";
import { createCipheriv } from "node:crypto";
import { beforeEach, test } from "node:test";
import { drawFrom, generatePassphrase, generatePassword } from "../../web/public/js/generator/generate.js";
import { DEFAULT_OPTIONS, policyRequirements, resolveOptions } from "../../web/public/js/generator/options.js";

beforeEach(({ mock }) => {
  const stream = createCipheriv("aes-128-ctr", Buffer.alloc(16, "seed"), Buffer.alloc(16));
  mock.getter(globalThis, "crypto", () => ({ getRandomValues: (bytes) => stream.update(bytes) }));
});

/** Pearson's test, at about four standard deviations. */
function assertUniform(draw, outcomes, perOutcome) {
  const counts = new Map();
  for (let left = outcomes * perOutcome; left > 0; left--) {
    const text = draw();
    counts.set(text, (counts.get(text) ?? 0) + 1);
  }
  assert.equal(counts.size, outcomes);
  const chiSquared = [...counts.values()].reduce((sum, count) => sum + (count - perOutcome) ** 2 / perOutcome, 0);
  assert.ok(chiSquared < outcomes + 4 * Math.sqrt(2 * outcomes), `chi squared is ${chiSquared}`);
}

test("every password that meets the rules is equally likely", () => {
  const classes = [
    { alphabet: "abc", least: 1 },
    { alphabet: "1", least: 1 },
  ];
  assertUniform(() => drawFrom(3, classes).text, 4 ** 3 - 3 ** 3 - 1, 60);
  assert.equal(drawFrom(3, classes).bits, 5);
});

test("every passphrase is equally likely", () => {
  const options = { words: 3, separator: " ", capitalize: false, includeNumber: false };
  assertUniform(() => generatePassphrase(options, ["a", "b", "c"]).text, 27, 60);
  const { text } = generatePassphrase({ words: 3, separator: ".", capitalize: true, includeNumber: true }, ["ab"]);
  assert.equal(text.replace(/\d/, ""), "Ab.Ab.Ab");
  assert.match(text, /\d/);
});

test("a password has its length, its classes and their least numbers", () => {
  const tight = generatePassword({ ...DEFAULT_OPTIONS, minDigits: 9, minSymbols: 9 }).text;
  assert.deepEqual(
    [/[A-Z]/g, /[a-z]/g, /\d/g, /\W/g].map((kind) => tight.match(kind).length),
    [1, 1, 9, 9],
  );
  const long = generatePassword({ ...DEFAULT_OPTIONS, length: 128, symbols: false, avoidAmbiguous: true }).text;
  assert.match(long, /^[A-HJ-NP-Za-km-z2-9]{128}$/);
});

test("impossible options are mended, and the strictest policy wins", () => {
  const none = { upper: false, lower: false, digits: false, symbols: false };
  assert.match(generatePassword(resolveOptions({ ...none, length: "x" }, {})).text, /^[a-z]{5}$/);
  assert.equal(resolveOptions({ length: 5, minDigits: 9 }, {}).length, 12);

  const requirements = policyRequirements([
    { data: { minLength: 30, useUpper: true, overridePasswordType: "password" } },
    { data: { minLength: 24, minSpecial: 3, overridePasswordType: "passphrase" } },
    { data: null },
  ]);
  const expected = { ...DEFAULT_OPTIONS, ...none, length: 30, upper: true, symbols: true, minSymbols: 3 };
  assert.deepEqual(resolveOptions({ ...none, kind: "passphrase" }, requirements), expected);
});
