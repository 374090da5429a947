// Text and file Sends, from one official CLI to another.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";

/** `sender` is logged in and `recipient` is not; both have `run(...args)`. Files go into `folder`, which exists. */
export async function roundTripSends({ sender, recipient, serverUrl, folder }) {
  const [source, copy, content] = [join(folder, "sent.bin"), join(folder, "received.bin"), randomBytes(200_000)];
  await writeFile(source, content);
  const share = async (...args) => JSON.parse(await sender.run("send", "--fullObject", ...args)).accessUrl;
  const textLink = await share("Grüße 🔑", "--password", "open sesame");
  const fileLink = await share("--file", source);

  // The CLI compares only a link's origin with its web vault's URL, so under a sub-path it must be told that origin.
  await recipient.run("config", "server", serverUrl, "--web-vault", new URL(serverUrl).origin);
  await assert.rejects(recipient.run("receive", textLink, "--password", "wrong"), /Invalid password/);
  assert.equal(await recipient.run("receive", textLink, "--password", "open sesame"), "Grüße 🔑");
  await recipient.run("receive", fileLink, "--output", copy);
  assert.ok(content.equals(await readFile(copy)), "the received file differs from the one sent");
}
