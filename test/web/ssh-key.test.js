import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { generateKeyPairSync } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { generateSshKey, readSshKey } from "../../web/public/js/vault/ssh-key.js";

const skip = spawnSync("ssh-keygen", ["-?"]).error && "SKIPPED: ssh-keygen is not installed";
const cwd = mkdtempSync(join(tmpdir(), "fidovault-ssh-"));
after(() => rmSync(cwd, { recursive: true }));
const keygen = (args, input) => execFileSync("ssh-keygen", args, { cwd, input, encoding: "utf8", stdio: "pipe" });

function assertOpenSshSignsWith({ privateKey, publicKey, keyFingerprint }) {
  writeFileSync(join(cwd, "key"), privateKey, { mode: 0o600 });
  assert.equal(keygen(["-y", "-f", "key"]).trim(), publicKey);
  writeFileSync(join(cwd, "signature"), keygen(["-Y", "sign", "-n", "test", "-f", "key"], "text"));
  const verdict = keygen(["-Y", "check-novalidate", "-n", "test", "-s", "signature"], "text");
  assert.ok(verdict.includes(keyFingerprint), verdict);
}

function madeByOpenSsh(type, passphrase) {
  keygen(["-t", type, "-f", type, "-N", passphrase, "-C", "", "-a", "1"]);
  return readFileSync(join(cwd, type), "utf8");
}

test("OpenSSH signs with a generated key", { skip }, async () => assertOpenSshSignsWith(await generateSshKey()));

test("a pasted key works in each usual form, whatever became of its line breaks", { skip }, async () => {
  const rsa = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey;
  const pasted = [
    `\uFEFF  ${madeByOpenSsh("ecdsa", "").replaceAll("\n", "\r\n")}`,
    rsa.export({ type: "pkcs1", format: "pem" }),
    rsa.export({ type: "pkcs8", format: "pem" }).replaceAll("\n", " "),
    generateKeyPairSync("ed25519").privateKey.export({ type: "pkcs8", format: "pem" }),
  ];
  for (const text of pasted) assertOpenSshSignsWith(await readSshKey(text));
});

test("a key that cannot be used is refused with its cause", { skip }, async () => {
  const { privateKey, publicKey } = await generateSshKey();
  await assert.rejects(readSshKey(madeByOpenSsh("ed25519", "passphrase")), /passphrase/);
  await assert.rejects(readSshKey(publicKey), /whole private key/);
  await assert.rejects(readSshKey(privateKey.split("\n").toSpliced(3, 2).join("\n")), /damaged/);
});
