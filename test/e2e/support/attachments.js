// Files through the official CLI.
import { createHash, randomBytes } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "@playwright/test";

/** Files are compared by this, so that a failure does not print megabytes. */
export const digestOf = (path) => createHash("sha256").update(readFileSync(path)).digest("hex");

export function randomFile(name, size) {
  const path = test.info().outputPath(name);
  writeFileSync(path, randomBytes(size));
  return { name, path, digest: digestOf(path) };
}

export async function attach(bw, item, file) {
  await bw.run("create", "attachment", "--itemid", item.id, "--file", file.path);
}

/** Finds the attachment by its decrypted name, and resolves to the digest of its content. */
export async function download(bw, item, file) {
  const path = `${file.path}.${item.id}`;
  await bw.run("get", "attachment", file.name, "--itemid", item.id, "--output", path);
  return digestOf(path);
}
