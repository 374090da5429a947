import { createAccount } from "./support/account.js";
import { duoApplication, startDuo } from "./support/providers.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import {
  button,
  confirm,
  control,
  expectVault,
  goTo,
  keyRow,
  logIn,
  logOut,
  submitDialog,
  submitPassword,
  test as vaultTest,
} from "./support/vault-page.js";

const test = vaultTest.extend({
  duo: [
    async ({ browserName: _ }, use) => {
      const duo = await startDuo();
      await use(duo);
      duo.stop();
    },
    { scope: "worker", timeout: 240_000 },
  ],
  settings: [({ duo }, use) => use(duo.settings), { scope: "worker" }],
  launchOptions: [
    ({ launchOptions, duo }, use) => use({ ...launchOptions, args: [...launchOptions.args, ...duo.flags] }),
    { scope: "worker" },
  ],
});

test.use({ ignoreHTTPSErrors: true });
test.skip(process.platform !== "linux", "only on Linux does SSL_CERT_FILE make Go trust the stand-in for Duo");

const connector = "duo-redirect-connector.html";

test("the web vault sets Duo up, and logs in only when Duo approves", async ({ page, context, server }) => {
  const account = await createAccount(server);
  await logIn(page, account);
  await goTo(page, "Other methods");
  await confirm(page, account.password);
  await button(keyRow(page, "Duo"), "Set up").click();
  await control(page, "Client ID").fill(duoApplication.clientId);
  await control(page, "Client secret").fill(duoApplication.clientSecret);
  await control(page, "API hostname").fill(duoApplication.host);
  await checkScreen(page, "method-duo");
  await submitDialog(page, "Turn on");
  await logOut(page);

  async function answer(verdict) {
    const [tab] = await Promise.all([context.waitForEvent("page"), button(page, "Continue with Duo").click()]);
    await tab.getByRole("link", { name: verdict }).click();
    await expect(tab.getByRole("status")).toContainText("You can close this tab");
    await tab.close();
  }
  await submitPassword(page, account);
  await answer("deny");
  await expect(page.getByRole("alert")).toContainText("Duo did not approve");
  await checkScreen(page, "second-step-duo");
  await answer("allow");
  await expectVault(page);
});

test("the connector hands Duo's result to the extension and the apps", async ({ page, server }) => {
  const headers = {};
  const account = await createAccount({ request: (path, options) => server.request(path, { ...options, headers }) });
  await account.post("/api/two-factor/duo", duoApplication);
  const session = await page.context().newCDPSession(page);
  await session.send("Page.enable");
  const results = [];
  session.on("Page.frameRequestedNavigation", ({ url }) => {
    if (url.startsWith("bitwarden://duo-callback?")) results.push(Object.fromEntries(new URL(url).searchParams));
  });
  // As the official content script listens.
  await page.exposeFunction("relay", (result) => results.push(result));
  await page.addInitScript(() => {
    window.addEventListener("message", ({ source, data }) => {
      if (source === window && data.command === "duoResult") window.relay(data);
    });
  });

  for (const client of ["browser", "mobile"]) {
    headers["Bitwarden-Client-Name"] = client;
    const { body } = await account.grant();
    await page.goto(`${connector}?duoFramelessUrl=${encodeURIComponent(body.TwoFactorProviders2[2].AuthUrl)}`);
    await page.getByRole("link", { name: "allow" }).click({ noWaitAfter: true });
    await expect.poll(() => results).toHaveLength(1);
    const { code, state, command } = results.pop();
    expect(command).toBe(client === "browser" ? "duoResult" : undefined);
    await account.expectLogin(`${code}|${state}`, { twoFactorProvider: "2" });
  }
});

test("the connector leads nowhere but to Duo and the official apps", async ({ page, server }) => {
  const { host } = duoApplication;
  for (const address of [
    `${server.url}/alive`,
    `https://${host}@localhost/oauth/v1/authorize?`,
    `https://${host}.localhost/oauth/v1/authorize?`,
    `https://${host}/elsewhere?`,
    "javascript:alert(1)",
  ]) {
    await page.goto(`${connector}?duoFramelessUrl=${encodeURIComponent(address)}`);
    await expect(page.getByRole("alert")).toContainText("does not lead to Duo");
  }
  await page.goto(`${connector}?client=web&error=access_denied`);
  await expect(page.getByRole("alert")).toContainText("did not approve");
  // The link is there because Chromium opens no app without a tap.
  const blocked = page.waitForEvent("console", (message) => message.text().includes("user gesture is required"));
  await page.goto(`${connector}?client=desktop&code=a%26b&state=c&deeplinkScheme=https`, { waitUntil: "commit" });
  await expect(page.getByRole("link")).toHaveAttribute("href", "bitwarden://duo-callback?code=a%26b&state=c");
  await blocked;
});
