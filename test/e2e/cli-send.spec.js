import { createAccount } from "./support/account.js";
import { test } from "./support/cli.js";
import { roundTripSends } from "./support/sends.js";

test.use({ subPath: "/tools/vault" });

test("the CLI round-trips text and file Sends under a sub-path", async ({ server, bw, newCli }, testInfo) => {
  await bw.logIn(await createAccount(server));
  await roundTripSends({ sender: bw, recipient: await newCli(), serverUrl: server.url, folder: testInfo.outputPath() });
});
