import assert from "node:assert/strict";
import { test } from "node:test";
import { parseTotp, totpCode } from "../../web/public/js/vault/totp.js";

const TEN_DIGITS = "GEZDGNBVGY3TQOJQ";
const SECRETS = {
  SHA1: TEN_DIGITS.repeat(2),
  SHA256: `${TEN_DIGITS.repeat(3)}GEZA====`,
  SHA512: `${TEN_DIGITS.repeat(6)}GEZDGNA=`,
};
const codeAt = (key, seconds) => totpCode(parseTotp(key), 1000 * seconds);

test("the vectors of RFC 6238, appendix B", async () => {
  const vectors = [
    [59, "94287082", "46119246", "90693936"],
    [1111111109, "07081804", "68084774", "25091201"],
    [1111111111, "14050471", "67062674", "99943326"],
    [1234567890, "89005924", "91819424", "93441116"],
    [2000000000, "69279037", "90698825", "38618901"],
    [20000000000, "65353130", "77737706", "47863826"],
  ];
  for (const [seconds, ...codes] of vectors) {
    for (const [at, [algorithm, secret]] of Object.entries(SECRETS).entries()) {
      assert.equal(
        await codeAt(`otpauth://totp/A:b?secret=${secret}&algorithm=${algorithm}&digits=8`, seconds),
        codes[at],
      );
    }
  }
});

test("a key works as sites print it", async () => {
  const keys = [
    SECRETS.SHA1,
    ` ${SECRETS.SHA1.toLowerCase().replace(/.{4}/g, "$& ")}\n`,
    SECRETS.SHA1.replace(/.{8}/g, "$&-"),
    `OTPAUTH://TOTP/Shop #1: 100% me?Issuer=Shop&amp;Secret=${SECRETS.SHA1}&algorithm=sha-1`,
  ];
  for (const key of keys) assert.equal(await codeAt(key, 59), "287082", key);
  assert.equal(await codeAt(`otpauth://totp/a?secret=${SECRETS.SHA1}&period=60`, 119), "287082");
});

test("Steam's codes spell the same number in 26 characters", async () => {
  // RFC 4226 gives 1094287082 for this key and counter.
  const digits = [...(1094287082).toString(26)].reverse().slice(0, 5);
  const expected = digits.map((digit) => "23456789BCDFGHJKMNPQRTVWXY"[Number.parseInt(digit, 26)]).join("");
  for (const key of [`steam://${SECRETS.SHA1}`, `otpauth://totp/a?secret=${SECRETS.SHA1}&encoder=steam`]) {
    assert.equal(await codeAt(key, 59), expected);
  }
});

test("a key that would give wrong codes is refused with its cause", () => {
  const refusals = {
    "123 456": /A to Z/,
    "otpauth://totp/a": /A to Z/,
    "otpauth://hotp/a?secret=AAAA": /HOTP/,
    "otpauth://totp/a?secret=AAAA&period=0": /period/,
    "otpauth://totp/a?secret=AAAA&digits=11": /digits/,
    "otpauth://totp/a?secret=AAAA&algorithm=MD5": /algorithm/,
  };
  for (const [key, cause] of Object.entries(refusals)) assert.throws(() => parseTotp(key), cause, key);
});
