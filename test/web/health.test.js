import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { randomBytes } from "../../web/public/js/crypto/encoding.js";
import { SymmetricKey } from "../../web/public/js/crypto/symmetric-key.js";
import { buildReport } from "../../web/public/js/health/report.js";
import { strengthBits, WEAK_BITS } from "../../web/public/js/master-password/strength.js";
import { decryptItemName } from "../../web/public/js/vault/item.js";
import { encryptItem } from "../../web/public/js/vault/plain.js";

const key = await SymmetricKey.import(randomBytes(64));
const STRONG = "k7#Vq2xR!mZ9wLp4";
const names = (findings) => findings.map(({ item }) => item.name);

async function login(name, password, { uri, ...stated } = {}) {
  const sealed = await encryptItem({ type: 1, name, login: { password, uris: [{ uri }] } }, key);
  return decryptItemName({ ...sealed, id: name, ...stated }, key);
}

test("passwords that follow a pattern are weak, however long", () => {
  const patterns = `x7#Kq 123456789012 P@ssw0rd2026! Summer2024!! qwertyuiop123456 1q2w3e4r5t6y aaaaaaaaaaaaaaaaaaaaaaaa
    Abc123Abc123Abc123 Flamengo2020! 19900115 correcthorsebatterystaple`.split(/\s+/);
  assert.deepEqual(
    patterns.filter((password) => strengthBits(password) >= WEAK_BITS),
    [],
  );
  assert.ok(strengthBits("xkcdfan77-Mail") >= WEAK_BITS);
  assert.ok(strengthBits("xkcdfan77-Mail", ["Mail", "xkcdfan77@example.com"]) < WEAK_BITS);
});

test("generated passwords and passphrases are strong", () => {
  const generated = Array.from({ length: 2000 }, (_, seed) =>
    createHash("sha256").update(`${seed}`).digest("base64").slice(0, 14),
  );
  const all = [...generated, "unfold-cactus-ripple-gown", "cavalo bateria grampo correto", "密码管理器很安全而且好用"];
  assert.deepEqual(
    all.filter((password) => strengthBits(password) < WEAK_BITS),
    [],
  );
});

test("the report finds reuse, weakness and insecure addresses outside the trash", async () => {
  const report = await buildReport([
    await login("A", STRONG, { uri: "HTTP://ada:secret@a.example/login?token=1" }),
    await login("B", STRONG, { uri: "http://localhost:8080" }),
    await login("Other case", STRONG.toUpperCase(), { uri: "https://c.example" }),
    await login("Weak", "hello123", { uri: "http://localhost.example" }),
    await login("Trashed", "hello123", { deletedDate: "2026-01-01T00:00:00Z" }),
    await login("Empty", ""),
    await login("Also empty", ""),
    { ...(await login("Damaged", STRONG)), key: null },
  ]);
  assert.deepEqual(report.reused.map(names), [["A", "B"]]);
  assert.deepEqual(names(report.weak), ["Weak"]);
  assert.deepEqual(
    report.insecure.flatMap((found) => found.insecureUris),
    ["http://a.example", "http://localhost.example"],
  );
  assert.deepEqual([report.logins, report.unreadable], [7, 1]);
  assert.doesNotMatch(JSON.stringify(report), /hello123|Vq2xR/);
});

test("the report says nothing of a password that is hidden or behind a re-prompt", async () => {
  const { reused, weak, skipped } = await buildReport([
    await login("Guess", "hello123"),
    await login("Hidden", "hello123", { viewPassword: false }),
    await login("Re-prompt", "hello123", { reprompt: 1 }),
  ]);
  assert.deepEqual([reused, names(weak), skipped], [[], ["Guess"], 2]);
});
