import {
  clientDataOf,
  test as connectorTest,
  embedConnector,
  expectFramingRefused,
  labels,
  versionOneQuery,
} from "./support/connector-clients.js";
import { TestExtension } from "./support/extension.js";
import { expect } from "./support/server.js";

const listed = new TestExtension();
const unlisted = new TestExtension();

// Extensions load only into a browser with a profile of its own.
const test = connectorTest.extend({
  context: async ({ playwright, launchOptions, baseURL }, use, testInfo) => {
    const folders = [listed.unpack(testInfo.outputPath("listed")), unlisted.unpack(testInfo.outputPath("unlisted"))];
    const context = await playwright.chromium.launchPersistentContext("", {
      ...launchOptions,
      baseURL,
      args: [...launchOptions.args, `--load-extension=${folders}`],
      ignoreDefaultArgs: ["--disable-extensions"],
    });
    await use(context);
    await context.close();
  },
});

test.use({ settings: { FIDOVAULT_FIDO2_EXTENSION_ORIGINS: listed.origin } });

test("a listed extension frames the connector and logs in", async ({ page, server, account, options }) => {
  await page.goto(listed.popup);
  const token = await (await embedConnector(page, server, options)).receive("success");

  expect(clientDataOf(token)).toMatchObject({ origin: server.origin, crossOrigin: true, topOrigin: listed.origin });
  await account.expectLogin(token);
});

test("an unlisted extension gets no token, even under a listed name", async ({
  page,
  pageErrors,
  server,
  key,
  options,
}) => {
  const signatures = await key.signCount();
  await page.goto(unlisted.popup);
  await expectFramingRefused(page, pageErrors, server, options, listed.popup);
  expect(await key.signCount()).toBe(signatures);
});

test("the fallback tab reaches the extension through its content script", async ({ page, account, key, options }) => {
  const popup = await page.context().newPage();
  await popup.goto(listed.popup);
  await popup.evaluate(() => {
    window.results = [];
    globalThis.chrome.runtime.onMessage.addListener((message) => void window.results.push(message));
  });
  const results = () => popup.evaluate(() => window.results);

  // Firefox gives an extension a new origin on each install, so the parent cannot be a listed one.
  const parent = "moz-extension://0b0e6f3c-5f0a-4b57-9d0c-3c1d2a7e8f41/popup/index.html#/2fa";
  await page.bringToFront();
  await page.goto(`webauthn-fallback-connector.html?${versionOneQuery(options, parent, { locale: "de" })}`);
  const button = page.getByRole("button", { name: labels.button });

  await key.whileSwapped(async () => {
    await button.click();
    await expect(page.getByRole("alert")).toContainText("cancelled");
  });

  await page.getByLabel("Remember this device").check();
  await button.click();
  await expect(page.getByRole("status")).toContainText("close this tab");
  await expect(page.getByRole("alert")).toBeEmpty();
  await expect.poll(results).toEqual([{ command: "webAuthnResult", data: expect.any(String), remember: true }]);

  const [{ data }] = await results();
  const login = await account.expectLogin(data, { twoFactorRemember: "1", deviceType: "3" });
  expect(login.TwoFactorToken).toEqual(expect.any(String));
});

test("the fallback tab explains bad data and offers no button", async ({ page }) => {
  await page.goto(`webauthn-fallback-connector.html?${versionOneQuery({}, listed.popup, { data: "%" })}`);
  await expect(page.getByRole("alert")).toContainText("damaged");
  await expect(page.getByRole("button")).toBeHidden();
});
