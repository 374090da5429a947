import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { clientDataOf, test as connectorTest, embedConnector } from "./support/connector-clients.js";
import { expect } from "./support/server.js";

// Electron gives its file:// pages the origin "file://". A browser makes that origin opaque unless it has this flag.
const test = connectorTest.extend({
  launchOptions: [
    ({ launchOptions }, use) =>
      use({ ...launchOptions, args: [...launchOptions.args, "--allow-file-access-from-files"] }),
    { scope: "worker" },
  ],
});

test("a file:// page, like the desktop app, gets a token that logs in", async ({ page, server, account, options }) => {
  const app = test.info().outputPath("desktop app.html");
  writeFileSync(app, "<!doctype html><body>");
  await page.goto(`${pathToFileURL(app)}#/2fa`);
  const token = await (await embedConnector(page, server, options)).receive("success");

  expect(clientDataOf(token)).toMatchObject({ origin: server.origin, crossOrigin: true, topOrigin: "file://" });
  await account.expectLogin(token, { client_id: "desktop", deviceType: "6" });
});
