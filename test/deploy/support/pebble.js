// Pebble is Let's Encrypt's test authority. It checks challenges for real.
import { chmodSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { call } from "../../e2e/support/http.js";
import { run } from "./tools.js";

export const pebbleEnv = { PEBBLE_VA_NOSLEEP: "1", PEBBLE_AUTHZREUSE: "0" };

/** Writes pebble.json and Pebble's own HTTPS certificate into `dir`, which Pebble will see as `seenAs`. */
export async function configurePebble(dir, seenAs, settings) {
  mkdirSync(dir);
  const request =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=pebble -keyout key.pem -out cert.pem";
  await run("openssl", [...request.split(" "), "-addext", "subjectAltName=IP:127.0.0.1"], { cwd: dir });
  const pebble = { certificate: join(seenAs, "cert.pem"), privateKey: join(seenAs, "key.pem"), ...settings };
  writeFileSync(join(dir, "pebble.json"), JSON.stringify({ pebble }));
  chmodSync(dir, 0o755);
  chmodSync(join(dir, "cert.pem"), 0o644);
}

/** The root that a running Pebble made for itself. */
export async function pebbleRoot(dir, managementPort) {
  return (await call(`https://127.0.0.1:${managementPort}/roots/0`, readFileSync(join(dir, "cert.pem")))).body;
}
