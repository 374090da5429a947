// How soon a large vault is usable in Chromium, and how fast its search answers.
//
// The clock starts when the key has been derived, which is slow on purpose, and so includes fetching the vault.
// It stops when the result has been painted. Wall time is what a user waits, and grows with the machine's load.
// CPU time is that of the page's main thread, where a keystroke waits, and of its whole process; never the server's.
//
//   node test/bench/web-vault.js [--items 10000] [--rounds 3]
//   node test/bench/web-vault.js --picture docs/images/vault.png    pictures a small demo vault instead
import { availableParallelism, cpus, loadavg } from "node:os";
import { parseArgs } from "node:util";
import { chromium } from "@playwright/test";
import { createAccount } from "../e2e/support/account.js";
import { findChromium, quietFlags, trustFlag } from "../e2e/support/chromium.js";
import install from "../e2e/support/install.js";
import { otherDevice } from "../e2e/support/items.js";
import { startServer } from "../e2e/support/server.js";
import { button, control, logOut, unlock } from "../e2e/support/vault-page.js";
import { attachStopwatch } from "./stopwatch.js";
import { pictureDemoVault } from "./web-vault-demo.js";

const WORDS = "mail bank shop cloud forum travel music photo news games health energy tax school library".split(" ");
/** Every username holds it, so it finds every item once all have been decrypted. */
const QUERY = "user";

const { values: options } = parseArgs({
  options: {
    items: { type: "string", default: "10000" },
    rounds: { type: "string", default: "3" },
    picture: { type: "string" },
  },
});

const uninstall = install();
const server = await startServer({ FIDOVAULT_RATE_LIMIT_ENABLED: "false" }, "");
let browser;
try {
  const args = [...quietFlags, await trustFlag(server.url, server.ca)];
  browser = await chromium.launch({ executablePath: findChromium(), args });
  const deviceScaleFactor = options.picture ? 1.5 : 1;
  const page = await browser.newPage({
    baseURL: `${server.url}/`,
    viewport: { width: 1280, height: 780 },
    deviceScaleFactor,
  });
  page.setDefaultTimeout(120_000);
  if (options.picture) await pictureDemoVault(page, server, options.picture);
  else await benchmark(page, Number(options.items), Number(options.rounds));
} finally {
  await browser?.close();
  await server.stop();
  uninstall?.();
}

async function benchmark(page, count, rounds) {
  const account = await createAccount(server);
  await (await otherDevice(account)).addMany(Array.from({ length: count }, (_, at) => sampleLogin(at)));
  await page.goto("./#/login");
  const summary = await attachStopwatch(page);
  await page.evaluate(timeKeystrokes);
  const search = control(page, "Search the vault");

  async function type(query) {
    await search.clear();
    await search.pressSequentially(query, { delay: 50 });
  }

  /** Without loading the page again, which would lose the laps. */
  async function logIn() {
    await control(page, "Email address").fill(account.email);
    await control(page, "Master password").fill(account.password);
    await button(page, "Log in").click();
  }

  async function measure(way, enter) {
    const stages = await page.evaluateHandle(timeOpening, { way, count, query: QUERY });
    await enter();
    await stages.evaluate(({ usable }) => usable);
    await type("mail");
    await type(QUERY);
    await stages.evaluate(({ complete }) => complete);
    await type("cloud example 42");
  }

  for (let round = 0; round < rounds; round++) {
    await measure("Login", logIn);
    await button(page, "Lock").click();
    await measure("Unlock", () => unlock(page, account.password));
    await logOut(page);
  }

  console.log(`${count} logins, each with its own key; ${rounds} rounds; Chromium ${browser.version()}`);
  console.log(`${availableParallelism()} cores of ${cpus()[0].model}; load average ${loadavg()[0].toFixed(1)}`);
  console.log("Medians in ms. Targets: a usable list within 1500, a keystroke within 50.");
  console.table(await summary());
}

function sampleLogin(at) {
  const word = WORDS[at % WORDS.length];
  const login = {
    username: `${QUERY}${at}@example.com`,
    password: `password ${at}`,
    uris: [{ uri: `https://${word}${at}.example/login` }],
  };
  return {
    type: 1,
    name: `${word} ${(at * 7919) % 10_007}`,
    notes: at % 10 === 0 ? "A note. ".repeat(20) : null,
    login,
  };
}

/** Runs in the page, from the moment that the vault screen replaces the login or unlock screen. */
function timeOpening({ way, count, query }) {
  const when = (holds) =>
    new Promise((done) => {
      const observer = new MutationObserver(() => holds() && done(observer.disconnect()));
      observer.observe(document.body, { childList: true, subtree: true, attributes: true });
    });
  const find = (selector) => document.querySelector(selector);
  const started = when(() => find(".vault")).then(() => window.startLap());
  const stage = (name, holds) => when(holds).then(async () => (await started)(`${way} ${name}`));

  stage("2: all names, sorted", () => /^\d/.test(find(".list-pane header [aria-live]")?.textContent));
  return {
    usable: stage("1: rows shown, search enabled", () => find(".items li") && find(".search input:enabled")),
    complete: stage(
      "3: usernames, websites, notes searchable",
      () => find(".search input")?.value === query && find(`[aria-busy=false] [aria-setsize="${count}"]`),
    ),
  };
}

/** Runs in the page. Wall time begins when the browser got the key, and CPU time when the page did. */
function timeKeystrokes() {
  let endLap;
  addEventListener("keydown", ({ key, timeStamp }) => {
    endLap = key.length === 1 ? window.startLap(timeStamp) : undefined;
  });
  addEventListener("input", () => {
    endLap?.(document.querySelector("[aria-busy=true]") ? "Keystroke while decrypting" : "Keystroke, all decrypted");
    endLap = undefined;
  });
}
