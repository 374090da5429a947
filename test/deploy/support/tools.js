import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { connect } from "node:tls";
import { promisify } from "node:util";
import { call } from "../../e2e/support/http.js";

export const repository = join(import.meta.dirname, "../../..");

const inherited = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(FIDOVAULT_(?!TEST_CHROMIUM)|COMPOSE_|NODE_TEST_)/.test(name)),
);

/** Resolves to what a program printed, and rejects with all of its output if it fails. */
export async function run(program, args, { env, cwd = repository } = {}) {
  const running = promisify(execFile)(program, args, { cwd, env: { ...inherited, ...env }, maxBuffer: 64 << 20 });
  running.child.stdin.end();
  try {
    return (await running).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

/** A temporary folder, and the programs that run until it is closed. */
export class Workspace {
  dir = mkdtempSync(join(tmpdir(), "fidovault-deploy-"));
  #programs = [];

  path = (...parts) => join(this.dir, ...parts);

  /** Returns {log(), stop()}. The output goes to a file, since nginx cannot reopen a socket as /dev/stdout. */
  start(program, args, env) {
    const logFile = this.path(`${this.#programs.length}.log`);
    const output = openSync(logFile, "a");
    const child = spawn(program, args, {
      cwd: this.dir,
      env: { ...inherited, ...env },
      stdio: ["ignore", output, output],
    });
    closeSync(output);
    const exited = once(child, "exit");
    const started = {
      log: () => readFileSync(logFile, "utf8"),
      stop: async () => {
        child.kill("SIGTERM");
        await exited;
      },
    };
    this.#programs.push(started);
    return started;
  }

  logs = () => this.#programs.map((program) => program.log()).join("\n");

  async close() {
    await Promise.all(this.#programs.map((program) => program.stop()));
    rmSync(this.dir, { recursive: true, force: true });
  }
}

/** Repeats `check` until it no longer throws. `explain` adds to the last failure. */
export async function eventually(check, explain = () => "") {
  const deadline = Date.now() + 120_000;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw new Error(`${error.message}\n${await explain()}`);
      await sleep(250);
    }
  }
}

/** An object with a different free port under each name. */
export async function freePorts(...names) {
  const listeners = names.map(() => createServer().listen(0, "127.0.0.1"));
  await Promise.all(listeners.map((listener) => once(listener, "listening")));
  const ports = Object.fromEntries(names.map((name, index) => [name, listeners[index].address().port]));
  await Promise.all(listeners.map((listener) => once(listener.close(), "close")));
  return ports;
}

/** A deployment with a self-signed certificate, in the shape that the end-to-end helpers take. */
export function deployment(workspace, url) {
  const caFile = workspace.path("instance/self-signed/local-ca.pem");
  const ca = readFileSync(caFile);
  return { url, origin: new URL(url).origin, caFile, ca, request: (path, options) => call(url + path, ca, options) };
}

/** Chromium with a security key and the official CLI, against a deployment. */
export function runMainJob(workspace, { url, caFile }, invitation) {
  const env = {
    FIDOVAULT_TEST_URL: url,
    FIDOVAULT_TEST_CA: caFile,
    FIDOVAULT_TEST_INVITE_LINK: invitation.trim(),
    FIDOVAULT_TEST_SKIPS: process.env.FIDOVAULT_TEST_SKIPS,
  };
  return run("node_modules/.bin/playwright", ["test", "--output", workspace.path("main-job")], { env });
}

/** The certificate that a local port serves. It must be for `servername`, and from `ca`. */
export async function servedCertificate(port, servername, ca) {
  const socket = connect({ host: "127.0.0.1", port, servername, ca });
  try {
    await once(socket, "secureConnect");
    return socket.getPeerCertificate();
  } finally {
    socket.destroy();
  }
}
