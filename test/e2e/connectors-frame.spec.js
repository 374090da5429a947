import { once } from "node:events";
import { createServer } from "node:http";
import {
  base64Json,
  embedConnector,
  expectFramingRefused,
  labels,
  openSameOriginParent,
  test,
  versionOneQuery,
} from "./support/connector-clients.js";
import { expect } from "./support/server.js";

test.use({ subPath: "/vault" });

const base64Url = expect.stringMatching(/^[\w-]+$/);

test("a page of the vault's origin gets a token that logs in", async ({ page, server, account, options }) => {
  await openSameOriginParent(page, server);
  const connector = await embedConnector(page, server, options);
  const token = await connector.receive("success");

  expect(await connector.messages()).toEqual([
    ["info", "ready"],
    ["success", token],
  ]);
  expect(JSON.parse(token)).toEqual({
    id: options.allowCredentials[0].id,
    rawId: options.allowCredentials[0].id,
    type: "public-key",
    extensions: {},
    response: { authenticatorData: base64Url, clientDataJson: base64Url, signature: base64Url },
  });
  await account.expectLogin(token);
});

test("a refused prompt is reported, and the button tries again", async ({ page, server, account, key, options }) => {
  await openSameOriginParent(page, server);
  let connector;
  await key.whileSwapped(async () => {
    connector = await embedConnector(page, server, options);
    expect(await connector.receive("error")).toContain("cancelled");
  });

  await expect(connector.button).toHaveText(labels.button);
  await connector.button.click();
  await account.expectLogin(await connector.receive("success"));
});

test("stop withdraws the prompt quietly, and start renews it", async ({ page, server, account, key, options }) => {
  await key.setTouched(false);
  await openSameOriginParent(page, server);
  const connector = await embedConnector(page, server, options);
  await expect(connector.button).toHaveText(labels.waiting);

  await connector.send("stop");
  await expect(connector.button).toHaveText(labels.button);
  await key.setTouched(true);
  await connector.send("start");

  await account.expectLogin(await connector.receive("success"));
  expect((await connector.messages()).map(([kind]) => kind)).toEqual(["info", "success"]);
});

test.describe("in Safari", () => {
  test.use({
    userAgent: "Mozilla/5.0 (Macintosh) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.0 Safari/605.1.15",
  });

  test("the key starts only on a tap", async ({ page, server, account, options }) => {
    await openSameOriginParent(page, server);
    const connector = await embedConnector(page, server, options);
    await expect(connector.button).toHaveText(labels.button);
    expect(await connector.messages()).toEqual([["info", "ready"]]);

    await connector.button.click();
    await account.expectLogin(await connector.receive("success"));
  });
});

test("nothing is signed for a parent that is not listed", async ({ page, server, key, options }) => {
  const signatures = await key.signCount();
  const refusals = [
    ["https://elsewhere.example/", "does not let https://elsewhere.example use"],
    [`${server.origin}@elsewhere.example/`, "does not let https://elsewhere.example use"],
    [server.url.replace("https:", "http:"), "does not let http://localhost"],
    ["*", "did not give its address"],
    ["", "did not give its address"],
  ];
  for (const [parent, reason] of refusals) {
    await openSameOriginParent(page, server);
    const connector = await embedConnector(page, server, options, { parent: encodeURIComponent(parent) });
    await expect(connector.problem).toContainText(reason);
    expect(await connector.messages()).toEqual([]);
  }
  expect(await key.signCount()).toBe(signatures);
});

test("a page of another origin cannot frame the connector", async ({ page, pageErrors, server, key, options }) => {
  const signatures = await key.signCount();
  const site = createServer((_, response) => response.setHeader("Content-Type", "text/html").end("<body>"));
  await once(site.listen(0, "127.0.0.1"), "listening");
  try {
    await page.goto(`http://localhost:${site.address().port}/`);
    await expectFramingRefused(page, pageErrors, server, options, server.url);
  } finally {
    site.close().closeAllConnections();
  }
  expect(await key.signCount()).toBe(signatures);
});

test("bad data is reported to the parent with its cause", async ({ page, server }) => {
  const refusals = [
    ["", "holds no login request"],
    ["not base64!", "damaged"],
    [base64Json(null), "damaged"],
    [base64Json({ allowCredentials: [{ id: "AAAA" }] }), "damaged"],
    [base64Json({ challenge: "AAAA", allowCredentials: [] }), "names no security key"],
  ];
  for (const [data, reason] of refusals) {
    await openSameOriginParent(page, server);
    const connector = await embedConnector(page, server, {}, { data });
    expect(await connector.receive("error")).toContain(reason);
    await expect(connector.problem).toContainText(reason);
    await expect(connector.button).toBeHidden();
  }
});

test("opened on its own, the page says where it belongs", async ({ page, server }) => {
  await page.goto(`webauthn-connector.html?${versionOneQuery({}, server.url)}`);
  await expect(page.getByRole("alert")).toContainText("only inside an app");
});
