import { base64Json, test as connectorTest } from "./support/connector-clients.js";
import { expect } from "./support/server.js";

const callback = "bitwarden://webauthn-callback";
// Wherever it falls, a run of three ">" puts a "+" into base64.
const texts = { headerText: "FIDO2 <b>ключ</b> >>>", btnText: "100% prüfen", btnReturnText: "Zurück zur App" };

const test = connectorTest.extend({
  /** Waits for the page to leave, as the phone would, and returns where to. */
  deepLink: async ({ page }, use) => {
    const session = await page.context().newCDPSession(page);
    await session.send("Page.enable");
    const links = [];
    session.on("Page.frameRequestedNavigation", ({ url }) => links.push(url));
    await use(async () => {
      await expect.poll(() => links).toEqual([expect.stringMatching(/^bitwarden:\/\/webauthn-callback\?/)]);
      return new URL(links[0]);
    });
  },
});

test.use({ viewport: { width: 360, height: 640 }, hasTouch: true });

/** Android joins the address by hand, and does not escape the base64. */
function androidLink(options, { parent = callback, scheme = "bitwarden", ...extra } = {}) {
  const data = base64Json({ data: JSON.stringify(options), ...texts, mobile: true, ...extra });
  expect(data).toContain("+");
  const query = `data=${data}&parent=${encodeURIComponent(parent)}&client=mobile&v=2&deeplinkScheme=${scheme}`;
  return `webauthn-mobile-connector.html?${query}`;
}

/** iOS drops extensions and transports, and mangles the parent. */
function iosLink({ challenge, rpId, timeout, userVerification, allowCredentials }) {
  const keys = allowCredentials.map(({ id, type }) => ({ id, type }));
  const options = { challenge, rpId, timeout, userVerification, allowCredentials: keys };
  const data = base64Json({ callbackUri: callback, data: JSON.stringify(options), ...texts }).replaceAll("=", "%3D");
  return `webauthn-mobile-connector.html?data=${data}&parent=bitwarden:__webauthn-callback&v=2`;
}

const apps = [
  { name: "Android", link: androidLink, deviceType: "0" },
  { name: "iOS", link: iosLink, deviceType: "1" },
];

for (const { name, link, deviceType } of apps) {
  test(`${name} gets a token by deep link and logs in`, async ({ page, account, key, deepLink }) => {
    const device = { client_id: "mobile", deviceType };
    const signatures = await key.signCount();
    await page.goto(link(await account.challenge(device)));
    await expect(page.getByRole("heading")).toHaveText(texts.headerText);
    expect(await key.signCount(), "no signature before the tap").toBe(signatures);

    await page.getByRole("button", { name: texts.btnText }).tap();
    const returned = await deepLink();
    await expect(page.getByRole("link", { name: texts.btnReturnText })).toHaveAttribute("href", returned.href);
    await account.expectLogin(returned.searchParams.get("data"), device);
  });
}

test("a supplied callbackUri, parent or scheme is ignored", async ({ page, account, options, deepLink }) => {
  const elsewhere = "https://elsewhere.localhost/webauthn-callback";
  await page.goto(androidLink(options, { callbackUri: elsewhere, parent: elsewhere, scheme: "https" }));
  await page.getByRole("button").tap();

  const returned = await deepLink();
  await expect(page.getByRole("link")).toHaveAttribute("href", returned.href);
  await account.expectLogin(returned.searchParams.get("data"));
});

test("a refused prompt goes back to the app as an error", async ({ page, key, options, deepLink }) => {
  await page.goto(androidLink(options));
  await key.whileSwapped(async () => {
    await page.getByRole("button").tap();
    expect([...(await deepLink()).searchParams]).toEqual([["error", expect.stringContaining("cancelled")]]);
  });
  await expect(page.getByRole("alert")).toContainText("cancelled");
});

test("options for another domain name the address as the cause", async ({ page, options, deepLink }) => {
  await page.goto(androidLink({ ...options, rpId: "elsewhere.localhost" }));
  await page.getByRole("button").tap();

  expect((await deepLink()).searchParams.get("error")).toContain("Check the server URL");
});

test("bad data goes back to the app as an error", async ({ page, deepLink }) => {
  await page.goto("webauthn-mobile-connector.html?data=eyJkYXRhIjo&v=2", { waitUntil: "commit" });

  expect((await deepLink()).searchParams.get("error")).toContain("damaged");
  await expect(page.getByRole("link", { name: "Return to the app" })).toBeVisible();
  await expect(page.getByRole("button")).toBeHidden();
});
