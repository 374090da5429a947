// How soon a large vault is usable in Chromium, and how fast its search answers.
//
//   node test/bench/web-vault.js [--items 10000] [--rounds 5]
//   node test/bench/web-vault.js --picture docs/images/vault.png    pictures a small demo vault instead
import { availableParallelism, cpus, loadavg } from "node:os";
import { parseArgs } from "node:util";
import { chromium } from "@playwright/test";
import { createAccount } from "../e2e/support/account.js";
import { findChromium, quietFlags, trustFlag } from "../e2e/support/chromium.js";
import install from "../e2e/support/install.js";
import { otherDevice } from "../e2e/support/items.js";
import { startServer } from "../e2e/support/server.js";
import { button, control, submitPassword, unlock } from "../e2e/support/vault-page.js";
import { pictureDemoVault } from "./web-vault-demo.js";

const WORDS = "mail bank shop cloud forum travel music photo news games health energy tax school library".split(" ");
/** Every username holds it, so it finds every item once all have been decrypted. */
const QUERY = "user";

const { values: options } = parseArgs({
  options: {
    items: { type: "string", default: "10000" },
    rounds: { type: "string", default: "5" },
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
  await submitPassword(page, account);
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Performance.enable");
  const cpuTime = async () =>
    1000 * (await devtools.send("Performance.getMetrics")).metrics.find(({ name }) => name === "ProcessTime").value;
  const samples = [];
  while (samples.length < rounds) {
    await button(page, "Lock").click();
    const clock = await page.evaluateHandle(startClock, count);
    const cpuBefore = await cpuTime();
    await unlock(page, account.password);
    const listed = await clock.evaluate((times) => times.listed);
    const cpu = (await cpuTime()) - cpuBefore;
    await control(page, "Search the vault").pressSequentially(QUERY, { delay: 50 });
    const searchable = await clock.evaluate((times) => times.searchable);
    const early = await clock.evaluate((times) => times.keys.splice(0));
    await control(page, "Search the vault").clear();
    await control(page, "Search the vault").pressSequentially("cloud example 42", { delay: 50 });
    samples.push({ listed, cpu, searchable, early, keys: await clock.evaluate((times) => times.stop()) });
  }

  console.log(`${count} logins, each with its own key; ${rounds} unlocks; Chromium ${browser.version()}`);
  console.log(`${availableParallelism()} cores of ${cpus()[0].model}; load average ${loadavg()[0].toFixed(1)}`);
  const row = (name, target) => {
    const sorted = samples.flatMap((sample) => sample[name]).sort((a, b) => a - b);
    return { "median ms": Math.round(sorted[sorted.length >> 1]), "worst ms": Math.round(sorted.at(-1)), ...target };
  };
  console.table({
    "Unlock to a sorted list, searchable by name": row("listed", { "target ms": 1500 }),
    "CPU time until then, with the key derivation": row("cpu"),
    "Unlock to search in usernames, websites, notes": row("searchable"),
    "Keystroke to painted results, meanwhile": row("early", { "target ms": 50 }),
    "Keystroke to painted results, afterwards": row("keys", { "target ms": 50 }),
  });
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

/** Runs in the page. The clock starts when the key has been derived, so it includes fetching the vault. */
function startClock(count) {
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now()))));
  const when = (holds) =>
    new Promise((done) => {
      const observer = new MutationObserver(() => holds() && done(observer.disconnect() ?? performance.now()));
      observer.observe(document.body, { childList: true, subtree: true, attributes: true });
    });
  const find = (selector) => document.querySelector(selector);
  const unlocked = when(() => find(".vault"));
  const since = (holds) => when(holds).then(async () => (await painted()) - (await unlocked));

  const keys = [];
  const onKey = async ({ timeStamp }) => keys.push((await painted()) - timeStamp);
  const listed = since(() => find(".items li") && find(".search input:enabled"));
  listed.then(() => addEventListener("keydown", onKey));
  const searchable = since(() => find(".search input")?.value && find(`[aria-busy=false] [aria-setsize="${count}"]`));
  return { listed, searchable, keys, stop: () => removeEventListener("keydown", onKey) ?? keys };
}
