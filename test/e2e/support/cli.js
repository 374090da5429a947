// The official Bitwarden CLI, unmodified, with a data folder of its own in each test.
import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { expect, test as serverTest } from "./server.js";

const installedIn = process.env.FIDOVAULT_TEST_CLI_DIR;
const require = createRequire(installedIn ? resolve(installedIn, "package.json") : import.meta.url);
const program = require.resolve("@bitwarden/cli/build/bw.js");

export const test = serverTest.extend({
  /** A CLI that is pointed at the server, and logged out. */
  bw: async ({ newCli }, use) => use(await newCli()),

  /** Makes a further CLI, which is another device to the server. */
  newCli: async ({ server }, use, testInfo) => {
    testInfo.slow(true, "each run of the CLI takes seconds");
    const logStart = server.log().length;
    let count = 0;
    await use(() => configuredCli(testInfo.outputPath(`bw-${++count}`), server));

    // The CLI carries on after many failed calls, so only the log shows a route that is missing or broken.
    const logLines = server.log().slice(logStart).split("\n");
    expect(logLines.filter((line) => /status\W+(404|405|5\d\d)\b/.test(line))).toEqual([]);
  },
});

/** What `bw config server` wrote, by the server's URL. It holds nothing else, so later CLIs can start from a copy. */
const dataFiles = new Map();

async function configuredCli(folder, { url, caFile }) {
  const cli = new Cli(folder, caFile);
  const file = join(folder, "data.json");
  if (dataFiles.has(url)) {
    writeFileSync(file, dataFiles.get(url));
  } else {
    await cli.run("config", "server", url);
    dataFiles.set(url, readFileSync(file));
  }
  return cli;
}

export class Cli {
  #env;

  constructor(folder, caFile) {
    mkdirSync(folder, { recursive: true });
    this.#env = {
      PATH: process.env.PATH,
      BITWARDENCLI_APPDATA_DIR: folder,
      BW_NOINTERACTION: "true",
      ...(caFile && { NODE_EXTRA_CA_CERTS: caFile }),
    };
  }

  /** Resolves to what the command printed, and rejects with its error output if it fails. */
  run(...args) {
    return this.runWith({}, ...args);
  }

  async runWith(variables, ...args) {
    const running = promisify(execFile)(process.execPath, [program, ...args], { env: { ...this.#env, ...variables } });
    running.child.stdin.end();
    return (await running).stdout;
  }

  async json(...args) {
    return JSON.parse(await this.run(...args));
  }

  create(kind, value) {
    return this.json("create", kind, encode(value));
  }

  edit(kind, value) {
    return this.json("edit", kind, value.id, encode(value));
  }

  async logIn({ email, password }) {
    this.#env.BW_SESSION = await this.run("login", email, password, "--raw");
  }

  /** An API key passes the second factor, but only the master password opens the vault. */
  async logInWithApiKey(variables, password) {
    Object.assign(this.#env, variables);
    await this.run("login", "--apikey");
    this.#env.BW_SESSION = await this.run("unlock", password, "--raw");
  }
}

const encode = (value) => Buffer.from(JSON.stringify(value)).toString("base64");
