import assert from "node:assert/strict";
import { createCipheriv, createHmac, createPrivateKey, createPublicKey, pbkdf2Sync } from "node:crypto";
import { test } from "node:test";
import { argon2id } from "../../web/public/js/crypto/argon2.js";
import { randomBytes } from "../../web/public/js/crypto/encoding.js";
import { createKeyPair } from "../../web/public/js/crypto/key-pair.js";
import { deriveMasterKey } from "../../web/public/js/crypto/master-key.js";
import { DecryptionError, SymmetricKey } from "../../web/public/js/crypto/symmetric-key.js";

const pbkdf2 = (iterations) => ({ kdfType: 0, iterations, memory: null, parallelism: null });
const argon2 = (iterations, memory, parallelism) => ({ kdfType: 1, iterations, memory, parallelism });
const randomKey = () => SymmetricKey.import(randomBytes(64));

test("the PBKDF2 hash is that of Bitwarden's SDK, however the email is typed", async () => {
  const { hash } = await deriveMasterKey("asdfasdf", " Test@Bitwarden.com ", pbkdf2(100_000));
  assert.equal(hash, "wmyadRMyBZOH7P/a/ucTCbSghKgdzDpPqUnu/DAVtSw=");
});

test("the Argon2id hash is that of Bitwarden's SDK", async () => {
  const { hash } = await deriveMasterKey("asdfasdf", "test_salt", argon2(4, 32, 2), argon2id);
  assert.equal(hash, "PR6UjYmjmppTYcdyTiNbAhPJuQQOmynKbdEl1oyi/iQ=");
});

test("weak, missing and unknown KDF settings are refused", async () => {
  const weak = [
    pbkdf2(4999),
    pbkdf2(undefined),
    pbkdf2("5000"),
    argon2(1, 16, 1),
    argon2(2, 15, 1),
    argon2(2, 16, 0),
    argon2(2, null, 1),
  ];
  for (const kdf of weak) {
    await assert.rejects(deriveMasterKey("password", "a@example.com", kdf, argon2id), /below the safe minimum/);
  }
  await assert.rejects(deriveMasterKey("password", "a@example.com", { kdfType: 2 }), /does not know \(type 2\)/);
});

test("the stretched master key reads what node:crypto wrote", async () => {
  const master = pbkdf2Sync(" pässword ", "a@example.com", 5000, 32, "sha256");
  const expand = (info) => createHmac("sha256", master).update(info).update(Uint8Array.of(1)).digest();
  const iv = Buffer.alloc(16, 7);
  const cipher = createCipheriv("aes-256-cbc", expand("enc"), iv);
  const data = Buffer.concat([cipher.update("secret"), cipher.final()]);
  const mac = createHmac("sha256", expand("mac")).update(iv).update(data).digest();

  const { key } = await deriveMasterKey(" pässword ", "a@example.com", pbkdf2(5000));
  assert.equal(
    await key.decryptText(`2.${[iv, data, mac].map((part) => part.toString("base64")).join("|")}`),
    "secret",
  );
});

test("text comes back exactly, under a new IV each time", async () => {
  const key = await randomKey();
  for (const text of ["", " spaces ", "\uFEFFmark", "line\r\nbreak", "🔑".repeat(100_000)]) {
    const sealed = await key.encryptText(text);
    assert.equal(await key.decryptText(sealed), text);
    assert.notEqual(await key.encryptText(text), sealed);
  }
});

test("altered, foreign and unauthenticated ciphertext is refused", async () => {
  const key = await randomKey();
  const [iv, data, mac] = (await key.encryptText("secret")).slice(2).split("|");
  const zeros = Buffer.alloc(16).toString("base64");
  const foreign = await (await randomKey()).encryptText("secret");
  for (const sealed of [
    `2.${zeros}|${data}|${mac}`,
    `2.${iv}|${zeros}|${mac}`,
    `2.${iv}|${data}|`,
    `0.${iv}|${data}`,
    "2.!|!|!",
    "plain",
    foreign,
  ]) {
    await assert.rejects(key.decrypt(sealed), DecryptionError, sealed);
  }
});

test("the key pair is RSA-2048, with its private half under the user key", async () => {
  const key = await randomKey();
  const pair = await createKeyPair(key);
  const privateKey = createPrivateKey({
    key: await key.decrypt(pair.encryptedPrivateKey),
    format: "der",
    type: "pkcs8",
  });
  assert.equal(privateKey.asymmetricKeyDetails.modulusLength, 2048);
  assert.equal(createPublicKey(privateKey).export({ format: "der", type: "spki" }).toString("base64"), pair.publicKey);
});
