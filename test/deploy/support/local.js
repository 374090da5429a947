// An installation from `fidovault setup`, run as processes on loopback in place of containers.
import assert from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { repository, run } from "./tools.js";

/** Builds a Go program and resolves to its path. That is always the same, so the next test need not link it again. */
export async function build(folder) {
  const binary = join(repository, ".tools/deploy", basename(folder));
  await run("go", ["build", "-o", binary, folder]);
  return binary;
}

/** Builds the binary, runs its setup in the workspace, and resolves to the binary's path. */
export async function install(workspace, ...flags) {
  const binary = await build("./cmd/fidovault");
  copyFileSync(join(repository, "docker-compose.yml"), workspace.path("docker-compose.yml"));
  await run(binary, ["setup", "--yes", "--dir", workspace.dir, "--database", "postgres", ...flags]);
  return binary;
}

/** Runs nginx as its container does, on the ports http and https. `places` are pairs of an address and its stand-in. */
export function startNginx(workspace, { http, https }, ...places) {
  const file = workspace.path("instance/nginx/nginx.conf");
  const addresses = [
    ["listen 8080", `listen 127.0.0.1:${http}`],
    ["listen 8443", `listen 127.0.0.1:${https}`],
    ...places,
  ];
  let conf = readFileSync(file, "utf8");
  for (const [from, to] of addresses) {
    assert.ok(conf.includes(from), `nginx.conf has no "${from}"`);
    conf = conf.replaceAll(from, to);
  }
  // Started by root, the workers would become nobody, for whom the workspace is closed.
  writeFileSync(file, (process.getuid() === 0 ? "user root;\n" : "") + conf);
  const env = { TMPDIR: workspace.dir, PATH: `${process.env.PATH}:/usr/sbin` };
  return workspace.start("sh", [workspace.path("instance/nginx/run.sh")], env);
}
