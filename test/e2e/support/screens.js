// What every screen and dialog must pass.
//
//   FIDOVAULT_TEST_SCREENSHOTS=DIR  also saves DIR/NAME.png, with the phone and the desktop side by side
//   FIDOVAULT_TEST_LOOK=dark,pt     checks in the dark theme, with the Portuguese text, or both
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "./server.js";

const PHONE = { width: 390, height: 844 };
const DESKTOP = { width: 1280, height: 800 };
const TALLEST_PICTURE = 2000;

const axeSource = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

const folder = process.env.FIDOVAULT_TEST_SCREENSHOTS;
const looks = process.env.FIDOVAULT_TEST_LOOK?.split(",") ?? [];

/** Fails on a serious or critical axe finding, and on anything that scrolls sideways on a phone. */
export function checkScreen(page, name, { dark = looks.includes("dark"), portuguese = looks.includes("pt") } = {}) {
  return test.step(`check the screen "${name}"`, async () => {
    const viewport = page.viewportSize();
    if (dark) await page.emulateMedia({ colorScheme: "dark" });
    const restoreText = portuguese && (await page.evaluateHandle(swapText, await portugueseEntries()));
    if (folder) await savePicture(page, `${name}${dark ? "-dark" : ""}${portuguese ? "-pt" : ""}`);

    await page.setViewportSize(PHONE);
    expect.soft(await page.evaluate(findOverflow), `what overflows a phone on "${name}"`).toEqual([]);
    await page.setViewportSize(viewport);
    if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axeSource);
    expect.soft(await page.evaluate(findViolations), `what axe finds on "${name}"`).toEqual([]);

    if (restoreText) await restoreText.evaluate((restore) => restore());
    if (dark) await page.emulateMedia({ colorScheme: "light" });
  });
}

async function findViolations() {
  const { violations } = await window.axe.run({ resultTypes: ["violations"], preload: false, iframes: false });
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html}\n${failureSummary}`));
}

function findOverflow() {
  const scrolls = (element) =>
    element === document.documentElement || ["auto", "scroll"].includes(getComputedStyle(element).overflowX);
  return [...document.querySelectorAll(":not(input, textarea, select, .scrolls-sideways)")]
    .filter((element) => element.scrollWidth > element.clientWidth + 1 && scrolls(element))
    .map(({ localName, className, scrollWidth }) => `<${localName} class="${className}"> is ${scrollWidth} px wide`);
}

async function portugueseEntries() {
  return Object.entries((await import("../../../web/public/js/i18n/pt.js")).default);
}

/** Translates the text on the page in place, so that a test can go on finding it in English afterwards. */
function swapText(entries) {
  const exact = new Map(entries);
  const patterns = entries
    .filter(([english]) => english.includes("{"))
    .sort(([a], [b]) => b.length - a.length)
    .map(([english, portuguese]) => [
      new RegExp(`^${english.replace(/[.*+?^$()|[\]\\]/g, "\\$&").replace(/\{(\w+)\}/g, "(?<$1>.+)")}$`),
      portuguese,
    ]);
  function translate(text) {
    if (exact.has(text)) return exact.get(text);
    const [pattern, portuguese] = patterns.find(([candidate]) => candidate.test(text)) ?? [];
    return portuguese?.replace(/\{(\w+)\}/g, (_, name) => translate(pattern.exec(text).groups[name])) ?? text;
  }

  const originals = new Map();
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) originals.set(walker.currentNode, walker.currentNode.data);
  for (const [node, text] of originals) node.data = translate(text);
  return () => {
    for (const [node, text] of originals) node.data = text;
  };
}

async function savePicture(page, name) {
  const pictures = [];
  for (const { width, height } of [PHONE, DESKTOP]) {
    await page.setViewportSize({ width, height });
    const hidden = await page.evaluate(heightOutOfSight);
    if (hidden > 0) await page.setViewportSize({ width, height: Math.min(height + hidden, TALLEST_PICTURE) });
    pictures.push(await page.screenshot({ caret: "initial" }));
  }
  const sheet = await page
    .context()
    .browser()
    .newPage({ viewport: { width: PHONE.width + 20 + DESKTOP.width, height: 1 } });
  const images = pictures.map((picture) => `<img src="data:image/png;base64,${picture.toString("base64")}">`);
  await sheet.setContent(
    `<body style="margin:0;display:flex;align-items:start;gap:20px;background:gray">${images.join("")}`,
  );
  await sheet.screenshot({ path: join(folder, `${name.replace(/[^\w-]+/g, "-")}.png`), fullPage: true });
  await sheet.close();
}

function heightOutOfSight() {
  const dialog = [...document.querySelectorAll("dialog[open]")].at(-1);
  const panes = dialog ? [dialog] : document.querySelectorAll("html, main, .detail-pane");
  return Math.max(...[...panes].map((pane) => pane.scrollHeight - pane.clientHeight));
}
