// The `test` that every spec imports. Each worker gets its own server, and a Chromium that trusts it.
//
//   test.use({ settings: { FIDOVAULT_SIGNUPS: "invite" }, subPath: "/vault" }); // at the top of a spec file
//   test("…", async ({ page, server }) => { await page.goto("./"); });
//
// With FIDOVAULT_TEST_URL (and FIDOVAULT_TEST_CA for a private CA), `server` is that running deployment instead.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { test as base, expect } from "@playwright/test";
import { trustFlag } from "./chromium.js";
import { call } from "./http.js";

export { expect };

const startTimeout = 60_000;

export const test = base.extend({
  /** FIDOVAULT_* variables for the server. */
  settings: [{}, { option: true, scope: "worker" }],
  /** A path such as "/vault" to serve everything under. */
  subPath: ["", { option: true, scope: "worker" }],

  /** {url, origin, caFile, request(path, options), log()}, and run(...args) unless it is a deployment. */
  server: [
    async ({ settings, subPath }, use) => {
      const { FIDOVAULT_TEST_URL: url, FIDOVAULT_TEST_CA: caFile } = process.env;
      if (url) {
        await use({ ...describe(url.replace(/\/+$/, ""), caFile && resolve(caFile)), log: () => "" });
        return;
      }
      const server = await startServer(settings, subPath);
      await use(server);
      await server.stop();
    },
    { scope: "worker", timeout: 2 * startTimeout },
  ],

  launchOptions: [
    async ({ launchOptions, server }, use) => {
      await use({ ...launchOptions, args: [...launchOptions.args, await trustFlag(server.url, server.ca)] });
    },
    { scope: "worker" },
  ],

  baseURL: ({ server }, use) => use(`${server.url}/`),

  /** Fails any test whose pages reported an error. One that provokes errors empties the list itself. */
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  pageErrors: async ({}, use) => {
    const errors = [];
    await use(errors);
    expect(errors).toEqual([]);
  },

  context: ({ context, pageErrors }, use) => use(watchErrors(context, pageErrors)),

  /** Opens a page that shares nothing with `page`, as on another person's computer. */
  newPage: async ({ browser, pageErrors }, use) => {
    const contexts = [];
    await use(async (options) => {
      const context = await browser.newContext(options);
      contexts.push(context);
      return watchErrors(context, pageErrors).newPage();
    });
    await Promise.all(contexts.map((context) => context.close()));
  },

  serverLogOnFailure: [
    async ({ server }, use, testInfo) => {
      const start = server.log().length;
      await use();
      if (testInfo.status !== testInfo.expectedStatus) {
        await testInfo.attach("server log", { body: server.log().slice(start) });
      }
    },
    { auto: true },
  ],
});

/** The protocol asks for a key with status 400, and no app is here to take a deep link. */
const harmless = /status of 400|(Not allowed|Failed) to launch 'bitwarden:/;

/**
 * Collects uncaught exceptions and console errors, which include CSP and Trusted Types violations.
 * Chromium also logs each refused request, and asks for an icon on pages that name none.
 */
export function watchErrors(context, errors) {
  context.on("weberror", (failure) => errors.push(failure.error().message));
  context.on("console", (message) => {
    const expected = harmless.test(message.text()) || message.location().url.endsWith("/favicon.ico");
    if (message.type() === "error" && !expected) errors.push(message.text());
  });
  return context;
}

function describe(url, caFile) {
  const ca = caFile ? readFileSync(caFile) : undefined;
  return { url, origin: new URL(url).origin, caFile, ca, request: (path, options) => call(url + path, ca, options) };
}

/** Runs the installed binary in an empty folder, on a free port, until `stop` is called. */
export async function startServer(settings, subPath) {
  const binary = process.env.FIDOVAULT_TEST_BINARY;
  const cwd = mkdtempSync(join(tmpdir(), "fidovault-e2e-"));
  const port = await freePort();
  const url = `https://localhost:${port}${subPath}`;
  const env = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("FIDOVAULT_"))),
    FIDOVAULT_LISTEN: `127.0.0.1:${port}`,
    ...(subPath && { FIDOVAULT_URL: url }),
    ...settings,
  };

  let log = "";
  const child = spawn(binary, ["serve", "--local-tls"], { cwd, env, stdio: ["ignore", "pipe", "pipe"] });
  const closed = new Promise((done) => child.once("close", done));
  const record = (chunk) => {
    log += chunk;
  };
  child.on("error", record);
  child.stdout.setEncoding("utf8").on("data", record);
  child.stderr.setEncoding("utf8").on("data", record);

  async function stop() {
    child.kill("SIGTERM");
    await closed;
    rmSync(cwd, { recursive: true, force: true });
  }

  const caFile = join(cwd, "data/tls/local-ca.pem");
  const deadline = Date.now() + startTimeout;
  while (!(await isAlive(url, caFile))) {
    if (child.exitCode !== null || Date.now() > deadline) {
      await stop();
      throw new Error(`fidovault did not start:\n${log}`);
    }
    await sleep(50);
  }
  const run = async (...args) => (await promisify(execFile)(binary, args, { cwd, env })).stdout;
  return { ...describe(url, caFile), log: () => log, run, stop };
}

async function isAlive(url, caFile) {
  if (!existsSync(caFile)) return false;
  const reply = await call(`${url}/alive`, readFileSync(caFile)).catch(() => null);
  return reply?.status === 200;
}

async function freePort() {
  const listener = createServer().listen(0, "127.0.0.1");
  await once(listener, "listening");
  const { port } = listener.address();
  await once(listener.close(), "close");
  return port;
}
