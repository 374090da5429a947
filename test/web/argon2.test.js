import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { argon2id } from "../../web/public/js/crypto/argon2.js";
import { blake2b } from "../../web/public/js/crypto/blake2b.js";

const hex = (bytes) => Buffer.from(bytes).toString("hex");
const filled = (length, byte) => new Uint8Array(length).fill(byte);

test("BLAKE2b agrees with OpenSSL around every block boundary", () => {
  for (const length of [0, 1, 127, 128, 129, 255, 256, 257, 1028]) {
    const message = Uint8Array.from({ length }, (_, i) => i * 31);
    assert.equal(hex(blake2b(message, 64)), createHash("blake2b512").update(message).digest("hex"));
  }
});

test("Argon2id gives the tag of RFC 9106, section 5.3", () => {
  const tag = argon2id({
    password: filled(32, 1),
    salt: filled(16, 2),
    secret: filled(8, 3),
    associatedData: filled(12, 4),
    passes: 3,
    memoryKiB: 32,
    lanes: 4,
    length: 32,
  });
  assert.equal(hex(tag), "0d640df58d78766c08c037a34a8b53c9d01ef0452d75b65eb52520e96b01e659");
});

// From argon2.IDKey of golang.org/x/crypto, with the password "password" and the salt "somesalt".
const goVectors = [
  [1, 8, 1, "f137f8e186a403a679ccd0606e5ab5dcdafe43c1640855ac8c6e33e9bd63eeb3"],
  [2, 2048, 1, "9bc1d339eedaa42961447df64465675eb061d5797b7b63f47af520832daf971f"],
  [2, 4099, 3, "dd3c5fc0924ff6cde552954e3ff4c82971e26020223abc8d9df612fe28927152"],
  [10, 1024, 7, "dbcf98ac544bc011dc2950c9358465af39cefa1341de8c14c988c1a57a0f2c11"],
  [2, 16384, 16, "cf719465b70851753d19dc3c70ee11fd16ce72e9149df957b3f984f8c6e416c1"],
];

for (const [passes, memoryKiB, lanes, tag] of goVectors) {
  test(`Argon2id agrees with Go at t=${passes}, m=${memoryKiB} KiB, p=${lanes}`, () => {
    const input = { password: Buffer.from("password"), salt: Buffer.from("somesalt"), passes, memoryKiB, lanes };
    assert.equal(hex(argon2id({ ...input, length: 32 })), tag);
  });
}
